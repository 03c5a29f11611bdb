"""The moment tensor on the page, from synthetic records."""

from dataclasses import replace

from playwright.sync_api import expect

from tests.console.rig import ORIGIN, assessment, served, solution, stage
from tests.console.test_page import MARKUP
from tests.seismic.tensor.network import MAGNITUDE, SOURCE, recording
from tsunamiwarn.analysis.tensors.study import study_tensor
from tsunamiwarn.core.datamodel.tensors import Refusal
from tsunamiwarn.seismic.tensor.settings import TensorSettings


def test_the_ball_the_waves_and_a_later_refusal_are_shown(page):
    found = replace(study_tensor(recording(), SOURCE, MAGNITUDE, TensorSettings()), event="e1", at=ORIGIN + 40)
    refused = replace(found, at=ORIGIN + 50, refusal=Refusal.POOR_FIT)
    theirs = replace(found.tensor, agency=MARKUP)
    with served() as server:
        server.journal.append(stage("detected"), found, refused, solution(50, tensor=theirs), assessment(50, {}))
        page.goto(server.url)
        expect(page.locator("#source")).to_contain_text("strike-slip centroid at 17")
        page.evaluate("location.hash = 'evidence'")
        expect(page.locator("#tensor .fits figure")).to_have_count(found.quality.channels)
        expect(page.locator("#tensor svg.ball")).to_have_count(2)
        expect(page.locator("#refusal")).to_contain_text("a poor fit")
        expect(page.locator("#tensor")).to_contain_text(MARKUP)
        assert page.locator("em, img[src=x]").count() == 0
