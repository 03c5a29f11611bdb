// The Gutenberg-Richter plot, with the fitted law.

import { h, owned, slot, watchSize } from "../core/dom.js";
import { number } from "../core/format.js";
import { store } from "../core/store.js";
import { empty } from "../core/widgets.js";
import { t } from "../core/words.js";

// Mid tones, which read on either theme.
const [CUMULATIVE, LAW, AXIS, GRID] = ["#2f8fe8", "#1fa588", "#7d8b9c", "#7d8b9c33"];

/** Returns the function that draws it. */
export function recurrencePlot() {
  const element = owned(h("div.chart", { role: "img" }));
  const size = () => ({ width: element.clientWidth, height: element.clientHeight });
  let [chart, drawn, language] = [];
  watchSize(element, () => chart?.setSize(size()));

  return (counted) => {
    if (!counted?.magnitudes.length) return empty(counted ? "catalog.no-earthquakes" : "loading");
    const { magnitudes, counts, cumulative, law, scales } = counted;
    if (counted !== drawn || language !== store.language) {
      chart ??= new uPlot({ ...size(), ...options() }, [], element);
      const fitted = (value) => (law && value >= law.completeness ? 10 ** (law.a - law.b * value) : null);
      chart.setData([magnitudes, counts.map((count) => count || null), cumulative, magnitudes.map(fitted)]);
      [drawn, language, element.ariaLabel] = [counted, store.language, t("catalog.recurrence")];
    }
    const key = (background, text) => h("li", null, h("span.dot", { style: { background } }), text);
    return [
      law ? figures(law) : h("p.note", null, t("catalog.no-law")),
      slot(element),
      h(
        "ul.legend",
        null,
        key(CUMULATIVE, t("catalog.cumulative")),
        key(AXIS, t("catalog.in-bin")),
        law && h("li", null, h("i", { style: { "border-top": `2px solid ${LAW}` } }), t("catalog.law")),
        h("li", null, `${t(scales.length > 1 ? "catalog.mixed" : "catalog.scale")}: ${scales.join(", ")}`),
      ),
    ];
  };
}

function figures(law) {
  const figure = (name, value) => h("span", null, h("span.quiet", null, name), " ", h("b", null, value));
  return h(
    "p.law",
    null,
    figure("b", `${number(law.b, 2)} ± ${number(law.b_error, 2)}`),
    figure(t("catalog.complete"), `${number(law.completeness, 1)} ± ${number(law.completeness_error, 2)}`),
    figure(t("catalog.fitted-to"), law.events),
  );
}

function options() {
  const axis = { stroke: AXIS, font: "12px Inter", grid: { stroke: GRID, width: 1 }, ticks: { show: false } };
  const dots = (colour, size) => ({ paths: () => null, points: { show: true, size, stroke: colour, fill: colour } });
  return {
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { time: false, range: (_, least, most) => [least - 0.2, most + 0.2] },
      y: { distr: 3, range: (chart) => [0.7, Math.max(2 * (chart.data[2]?.[0] ?? 0), 12)] },
    },
    axes: [
      { ...axis, size: 28, incrs: [0.1, 0.2, 0.5, 1, 2], values: (_, ticks) => ticks.map((tick) => number(tick, 1)) },
      { ...axis, size: 52, splits: (_, __, ___, most) => [1, 10, 100, 1e3, 1e4, 1e5].filter((tick) => tick <= most) },
    ],
    series: [{}, dots(AXIS, 4), dots(CUMULATIVE, 6), { stroke: LAW, width: 2, points: { show: false } }],
  };
}
