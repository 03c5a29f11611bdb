"""The small frozen records that flow down the chain. Times are seconds since 1970 UTC."""
