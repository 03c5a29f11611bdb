// The evidence behind the chosen event; with none, the stations' live seismograms.

import { eventPath, pastQuery, resource } from "../core/api.js";
import { lazy } from "../core/dom.js";
import { offersOrders, shownEvent, store } from "../core/store.js";
import { empty, panel } from "../core/widgets.js";
import { t } from "../core/words.js";
import { magnitudePlot } from "../panels/magnitudes.js";
import { readingsTable } from "../panels/readings.js";
import { originOf } from "../panels/source.js";
import { spectrogramPanel } from "../panels/spectrogram.js";
import { tensorEvidence } from "../panels/tensor.js";
import { waveformsPanel } from "../panels/waveforms.js";

const evidence = resource(700);
const plot = magnitudePlot();
const readings = lazy("div");
const tensor = lazy("div.drawn");

export function evidenceScreen() {
  const event = shownEvent();
  const found = event && evidence(event.id, eventPath(event.id, `/evidence${pastQuery()}`), event.revision);
  const named = new Set(found?.stations.map((row) => row.station));
  const others = (store.health?.stations ?? [])
    .filter(({ station }) => !named.has(station))
    .map(({ station }) => ({ station }));
  const stations = [...(found?.stations ?? []), ...others];
  const chosen = stations.find((row) => row.station === store.station) ?? stations[0];
  const table = () => readingsTable(found.stations, offersOrders() && event);
  return [
    waveformsPanel(event, stations, chosen?.station),
    panel(
      "magnitudes",
      t("magnitude-in-time"),
      null,
      event ? plot(found?.magnitudes, originOf(event)) : empty("no-event"),
    ),
    spectrogramPanel(event, chosen),
    event &&
      panel(
        "readings",
        t("readings"),
        null,
        named.size
          ? readings([found, store.language, offersOrders()], table)
          : empty(found ? "no-readings" : "loading"),
      ),
    found?.tensor &&
      panel(
        "tensor",
        t("tensor"),
        null,
        tensor([found, store.language], () => tensorEvidence(found.tensor)),
      ),
  ];
}
