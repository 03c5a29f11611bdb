// The moment tensor: its beach ball and figures, and each W phase against the computed one.

import { h } from "../core/dom.js";
import { kilometres, moment, number, place } from "../core/format.js";
import { facts } from "../core/widgets.js";
import { t } from "../core/words.js";

const WAVE_WIDTH = 200;
const WAVE_HEIGHT = 44;

export function tensorEvidence({ own, accepted, latest, fits, reported }) {
  return [
    h(
      "div.tensors",
      null,
      own && tensorCard(own, accepted),
      reported && tensorCard(reported),
      latest?.refusal &&
        h(
          "p",
          { id: "refusal" },
          t("tensor.refused", { at: moment(latest.at), why: t(`tensor.${latest.refusal}`), count: latest.tried }),
        ),
    ),
    fits.length > 0 && h("div", null, h("div.fits", null, fits.map(waveFit)), h("small", null, t("tensor.key"))),
  ];
}

function tensorCard(tensor, inversion) {
  const { centroid, half_duration_s: half } = tensor;
  const hasMechanism = inversion?.has_mechanism ?? true;
  const planes = tensor.planes.map((p) => [p.strike_deg, p.dip_deg, p.rake_deg].map((a) => number(a)).join("/"));
  const size = `${inversion?.is_lower_bound ? `${t("at-least")} ` : ""}${number(tensor.magnitude, 2)}`;
  const { quality } = inversion ?? {};
  return h(
    "div.tensor",
    null,
    hasMechanism && beachBall(tensor),
    facts([
      inversion ? ["Mww", `${size} ±${number(inversion.magnitude_error, 2)}`] : [t("tensor.agency"), tensor.agency],
      [t("mechanism"), t(hasMechanism ? `mechanism.${tensor.kind}` : "mechanism.unresolved")],
      hasMechanism && [t("tensor.planes"), planes.join("; ")],
      centroid && [t("tensor.centroid"), `${place(centroid)}; ${kilometres(centroid.depth_km)}`],
      half && [t("tensor.duration"), `${number(2 * half)} ${t("s")}`],
      quality && [t("tensor.fit"), t("tensor.quality", { ...quality, share: number(100 * quality.variance_reduction) })],
    ]),
  );
}

function beachBall({ outlines, kind }) {
  const d = outlines.map((ring) => `M${ring.map(([east, north]) => `${east} ${-north}`).join("L")}Z`).join("");
  return h("svg.ball", { viewBox: "-1 -1 2 2", role: "img", "aria-label": t(`mechanism.${kind}`) }, h("path", { d }));
}

function waveFit({ channel, distance_deg: distance, observed_um: observed, computed_um: computed }) {
  const peak = Math.max(...observed.map(Math.abs), ...computed.map(Math.abs), 0.01);
  const point = (value, index) =>
    `${((WAVE_WIDTH * index) / (observed.length - 1)).toFixed(1)} ${((-WAVE_HEIGHT * 0.47 * value) / peak).toFixed(1)}`;
  const line = (values) => `M${values.map(point).join("L")}`;
  return h(
    "figure",
    null,
    h("figcaption", null, h("b", null, channel), ` ${number(distance)}°, ${number(peak / 1000, 2)} ${t("mm")}`),
    h(
      "svg",
      { viewBox: `0 ${-WAVE_HEIGHT / 2} ${WAVE_WIDTH} ${WAVE_HEIGHT}`, "aria-hidden": "true" },
      h("path.observed", { d: line(observed) }),
      h("path.computed", { d: line(computed) }),
    ),
  );
}
