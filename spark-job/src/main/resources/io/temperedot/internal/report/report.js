"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const BLUE = "#1f5fa8";
const WHOLE_STEPS = [0, 1, 2, 3, 4, 5, 6, 7, 8].flatMap((e) => [1, 2, 5].map((m) => m * 10 ** e));
const axis = (more) => ({
  stroke: "#566270",
  grid: { stroke: "#edf0f3", width: 1 },
  ticks: { show: false },
  labelSize: 18,
  ...more,
});
const wholeAxis = (label, more) => axis({ label, incrs: WHOLE_STEPS, ...more });
const bars = (label) => ({
  label,
  fill: BLUE,
  paths: uPlot.paths.bars({ size: [0.8, 60] }),
  points: { show: false },
});
const fromZero = { range: (_, least, most) => [0, 1.05 * most || 1] };
const positions = (items) => items.map((_, k) => k);

function chart(id, series, options) {
  const box = document.getElementById(id);
  const size = () => ({ width: box.clientWidth, height: options.height ?? 220 });
  const cursor = { drag: { x: false }, points: { show: false } };
  const plot = new uPlot({ legend: { show: false }, cursor, ...options, ...size() }, series, box);
  addEventListener("resize", () => plot.setSize(size()));
}

function convergence({ iterations, errors }) {
  if (errors.length === 0) {
    document.getElementById("convergence").textContent = "No iteration was needed.";
    return;
  }
  // The axis is in decades. An error of exactly 0 is drawn at the precision of a double.
  const decades = errors.map((error) => Math.log10(Math.max(error, 1e-16)));
  chart("convergence", [iterations, decades], {
    scales: {
      x: { time: false, range: [iterations[0] - 1, iterations.at(-1) + 1] },
      y: { range: [Math.floor(Math.min(...decades)), Math.floor(Math.max(...decades)) + 1] },
    },
    axes: [
      wholeAxis("iteration", { size: 26 }),
      wholeAxis("marginal error", { values: (_, ticks) => ticks.map((tick) => `1e${tick}`) }),
    ],
    series: [{}, { stroke: BLUE, width: 2 }],
  });
}

function links({ least, width, counts }) {
  const middles = counts.map((_, k) => least + k * width + (width - 1) / 2);
  chart("links", [middles, counts], {
    scales: {
      x: { time: false, range: [middles[0] - width, middles.at(-1) + width] },
      y: fromZero,
    },
    axes: [wholeAxis("links", { size: 26, space: 50 }), wholeAxis("sources", { size: 62 })],
    series: [{}, bars("sources")],
  });
}

function seconds(byPhase) {
  const phases = Object.keys(byPhase ?? {}).filter((phase) => phase !== "total");
  const across = axis({ side: 2, size: 26, label: "seconds" });
  const down = axis({
    side: 3,
    size: 82,
    grid: { show: false },
    splits: () => positions(phases),
    values: () => phases,
  });
  chart("seconds", [positions(phases), phases.map((phase) => byPhase[phase])], {
    scales: {
      x: { time: false, ori: 1, dir: -1, range: [-0.5, phases.length - 0.5] },
      y: { ori: 0, ...fromZero },
    },
    axes: [down, across],
    series: [{}, bars("seconds")],
  });
}

function plan({ shares, sources, targets }) {
  const largest = Math.max(...shares.flat());
  const idAxis = (bins, length, more) =>
    axis({
      incrs: WHOLE_STEPS,
      grid: { show: false },
      values: (_, ticks) =>
        ticks.map((tick) => {
          const id = [...(bins[tick]?.[0] ?? "")];
          return id.length > length ? `${id.slice(0, length - 1).join("")}…` : id.join("");
        }),
      ...more,
    });
  const draw = ({ ctx, bbox }) => {
    const x = (column) => Math.round(bbox.left + (bbox.width * column) / targets.length);
    const y = (row) => Math.round(bbox.top + (bbox.height * row) / sources.length);
    ctx.save();
    shares.forEach((bins, row) =>
      bins.forEach((share, column) => {
        const lightness = 92 - 67 * Math.sqrt(share / largest);
        ctx.fillStyle = share > 0 ? `hsl(212 69% ${lightness}%)` : "#fafbfc";
        ctx.fillRect(x(column), y(row), x(column + 1) - x(column), y(row + 1) - y(row));
      }),
    );
    ctx.restore();
  };
  const describe = (plot) => {
    const row = Math.round(plot.posToVal(plot.cursor.top, "y"));
    const column = Math.round(plot.posToVal(plot.cursor.left, "x"));
    const share = shares[row]?.[column];
    if (plot.cursor.left >= 0 && share !== undefined) {
      const span = ([first, last]) => (first === last ? first : `${first} … ${last}`);
      const percent = Number((100 * share).toPrecision(3));
      document.getElementById("bin").textContent =
        `${span(sources[row])} → ${span(targets[column])}: ${percent}% of the mass`;
    }
  };
  chart("plan", [positions(targets), targets.map(() => null)], {
    height: 385,
    scales: {
      x: { time: false, range: [-0.5, targets.length - 0.5] },
      y: { dir: -1, auto: false, range: [-0.5, sources.length - 0.5] },
    },
    axes: [idAxis(targets, 11, { size: 26, space: 72 }), idAxis(sources, 12, { size: 112 })],
    series: [{}, {}],
    hooks: { draw: [draw], setCursor: [describe] },
  });
}

plan(data.plan);
convergence(data.convergence);
links(data.links);
seconds(data.seconds);
