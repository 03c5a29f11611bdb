// Magnitude against time since the origin: the preferred value with its error, and each scale.

import { h, owned, slot, watchSize } from "../core/dom.js";
import { number, span } from "../core/format.js";
import { store } from "../core/store.js";
import { empty } from "../core/widgets.js";
import { t } from "../core/words.js";

// Mid tones, which read on either theme and on paper.
const [PREFERRED, AXIS, GRID] = ["#2f8fe8", "#7d8b9c", "#7d8b9c33"];
const COLOURS = ["#1fa588", "#c9803a", "#a874dc", "#d8629a", "#8a9a2c", "#7d8b9c", "#d1604d", "#3aa8bd"];
const DASHES = [[], [6, 3], [2, 3]];

/** Returns the function that draws one plot. */
export function magnitudePlot() {
  const element = owned(h("div.chart", { role: "img" }));
  const size = () => ({ width: element.clientWidth, height: element.clientHeight });
  let [chart, layout, drawn] = [];
  watchSize(element, () => chart?.setSize(size()));

  return (points, origin) => {
    if (!points?.length) return empty(points ? "no-magnitude" : "loading");
    const scales = [...new Set(points.flatMap((point) => Object.keys(point.scales)))];
    if (layout !== `${scales} ${store.language}`) {
      chart?.destroy();
      [chart, layout, drawn] = [
        new uPlot({ ...size(), ...options(scales) }, [], element),
        `${scales} ${store.language}`,
        null,
      ];
      element.ariaLabel = t("magnitude-in-time");
    }
    if (points !== drawn) {
      const columns = [
        (p) => p.at - origin,
        (p) => p.value + p.error,
        (p) => p.value - p.error,
        ...scales.map((scale) => (p) => p.scales[scale] ?? null),
        (p) => p.value,
      ];
      chart.setData(columns.map((column) => points.map(column)));
      drawn = points;
    }
    const key = (name, value, colour, line) =>
      h("li", null, h("i", { style: { "border-top": `${line} ${colour}` } }), name, h("b", null, number(value, 1)));
    const last = points.at(-1);
    return [
      slot(element),
      h(
        "ul.legend",
        null,
        key(t("preferred"), last.value, PREFERRED, "4px solid"),
        scales.map((scale, index) =>
          key(
            scale,
            last.scales[scale],
            COLOURS[index % COLOURS.length],
            `2px ${["solid", "dashed", "dotted"][index % DASHES.length]}`,
          ),
        ),
      ),
    ];
  };
}

function options(scales) {
  const axis = { stroke: AXIS, font: "12px Inter", grid: { stroke: GRID, width: 1 }, ticks: { show: false } };
  const line = { paths: uPlot.paths.stepped({ align: 1 }), points: { show: (chart) => chart.data[0].length === 1 } };
  const edge = { ...line, stroke: "transparent", points: { show: false } };
  return {
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false, range: (_, __, last) => [0, Math.max(last, 60)] } },
    axes: [
      {
        ...axis,
        size: 28,
        incrs: [10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 43200],
        values: (_, ticks) => ticks.map(span),
      },
      { ...axis, size: 36, space: 24, values: (_, ticks) => ticks.map((tick) => number(tick, 1)) },
    ],
    bands: [{ series: [1, 2], fill: `${PREFERRED}30` }],
    series: [
      {},
      edge,
      edge,
      ...scales.map((_, index) => ({
        ...line,
        stroke: COLOURS[index % COLOURS.length],
        dash: DASHES[index % DASHES.length],
        width: 1.25,
      })),
      { ...line, stroke: PREFERRED, width: 3 },
    ],
  };
}
