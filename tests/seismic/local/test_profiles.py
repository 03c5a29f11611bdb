import shutil

import pytest

from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.files.bundled import bundled_folder
from tsunamiwarn.core.files.overlays import read_overlaid
from tsunamiwarn.engine.profiles import profile_folders
from tsunamiwarn.seismic.location.settings import NetworkSettings
from tsunamiwarn.seismic.magnitude.settings import MagnitudeSettings
from tsunamiwarn.seismic.station.settings import StationSettings


@pytest.fixture
def folder(tmp_path):
    mine = shutil.copytree(bundled_folder() / "rules", tmp_path / "rules") / "profiles" / "mine"
    mine.mkdir()
    (mine / "profile.yaml").write_text("version: 1\nextends: sakhalin\n")
    return mine


def read(folder, name, model):
    paths = [each / name for each in profile_folders(folder.parents[1], folder.name)]
    return read_overlaid([path for path in paths if path.is_file()], model)


def test_each_profile_adds_only_what_differs(folder):
    (folder / "magnitudes.yaml").write_text("ml: {corrections: {OKHA: -0.41}}")
    settings = read(folder, "magnitudes.yaml", MagnitudeSettings)
    assert (settings.ml.corrections, settings.ml.spreading, settings.ml.least_snr) == ({"OKHA": -0.41}, 1.84, 2)
    assert settings.mwp.window_s == 120


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("locator:\n  local:\n    reach_km: far\n", r"mine.network.yaml:3: locator.local.reach_km"),
        ("\nlocator:\n  lcoal: {}\n", r"mine.network.yaml:3: locator.lcoal: unknown key"),
        ("locator:\n  local:\n    layers:\n      - {top_km: 0, p_km_s: 6}\n", r"mine.network.yaml:4: .*s_km_s"),
        ("locator:\n  local:\n    layers: [{top_km: 0, p_km_s: 3, s_km_s: 4}]\n", "S must be slower"),
        ("locator:\n  local:\n    layers: [{top_km: 2, p_km_s: 6, s_km_s: 3}]\n", "from the top down"),
        ("- 1\n", r"mine.network.yaml:1"),
    ],
)
def test_a_mistake_is_shown_in_the_profiles_file(folder, text, message):
    (folder / "network.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        read(folder, "network.yaml", NetworkSettings)


def test_a_mistake_in_the_base_is_shown_there(folder):
    base = folder.parents[1] / "network.yaml"
    base.write_text("\n".join(["version: 1", "locator:", "  most_stations: many"]))
    with pytest.raises(InputError, match=r"rules.network.yaml:3: locator.most_stations"):
        read(folder, "network.yaml", NetworkSettings)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("profile.yaml", "version: 1\nextends: mine", "extends itself"),
        ("profile.yaml", "version: 1\nextends: moon", "no profile moon; there is baikal, local"),
        ("stations.yaml", "{}", "may hold only"),
        ("station.YAML", "{}", "may hold only"),
        ("station.yaml.txt", "{}", "may hold only"),
    ],
)
def test_a_profile_that_cannot_apply_is_refused(folder, name, text, message):
    (folder / name).write_text(text)
    with pytest.raises(InputError, match=message):
        profile_folders(folder.parents[1], "mine")


def test_a_channel_takes_every_pattern_that_matches(folder):
    channels = '{"*.eh?": {trigger_ratio: 9, sta_s: 0.2}, "RU.OKHA.*": {trigger_ratio: 12}}'
    (folder / "station.yaml").write_text(f"local_picker: {{lta_s: 6, channels: {channels}}}")
    picker = read(folder, "station.yaml", StationSettings).local_picker
    own = picker.of_channel("RU.OKHA..EHZ")
    assert (own.trigger_ratio, own.sta_s, own.lta_s) == (12, 0.2, 6)
    assert picker.of_channel("RU.YSS..BHZ").trigger_ratio == picker.trigger_ratio
