"""Catalogues of earthquakes and tsunamis, as their agencies export them."""
