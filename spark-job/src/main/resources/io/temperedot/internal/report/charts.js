// Axes, and the charts and the table that several panels share.

const canvas = (box, width, height) =>
  box
    .append("svg")
    .attr("width", width)
    .attr("height", height)
    .attr("viewBox", [0, 0, width, height]);

function tickFormat(scale, count) {
  const [low, high] = d3.extent(scale.domain());
  const size = Math.max(-low, high);
  if (size >= 1e15 || size < 1e-4) return (tick) => number(tick, 6);
  if (size < 1e5 || high - low < size / 100) return scale.tickFormat(count);
  return (tick) => d3.format("~s")(tick).replace("G", "B");
}

/** Ticks that leave room for their labels. Counts get whole ones only, and `every` is in pixels. */
function ticksOf(scale, { counts, format, every }, upright) {
  const length = Math.abs(scale.range()[1] - scale.range()[0]);
  const room = upright ? 56 : 50 + d3.max(scale.ticks(5).map(tickFormat(scale, 5)), textWidth);
  const count = Math.max(2, Math.floor(length / (every ?? room)));
  const values = scale.ticks(count).filter((tick) => !counts || Number.isInteger(tick));
  return {
    values,
    text: format ?? (counts && values.at(-1) < 1e5 ? whole : tickFormat(scale, count)),
  };
}

/** The room that an upright axis needs. */
function axisWidth(scale, options) {
  const { values, text } = ticksOf(scale, options, true);
  return 30 + (d3.max(values.map(text), textWidth) ?? 0);
}

/** Draws an axis below, or left of, a frame of pixels, with grid lines across the frame. */
function axis(parent, scale, [[left, top], [right, bottom]], options, upright) {
  const { values, text } = ticksOf(scale, options, upright);
  const group = parent.append("g").attr("class", "axis");
  const generator = upright
    ? d3.axisLeft(scale).tickSize(left - right)
    : d3.axisBottom(scale).tickSize(top - bottom);
  group
    .attr("transform", upright ? `translate(${left},0)` : `translate(0,${bottom})`)
    .call(generator.tickValues(values).tickFormat(text).tickPadding(7))
    .select(".domain")
    .remove();
  group
    .append("text")
    .attr("text-anchor", "middle")
    .attr(
      "transform",
      upright
        ? `translate(${12 - left},${(top + bottom) / 2})rotate(-90)`
        : `translate(${(left + right) / 2},36)`,
    )
    .text(fitted(options.label, upright ? bottom - top : right - left));
}

/** A canvas with two axes. It sets the scales' ranges. */
function plot(box, width, height, x, y, across, up) {
  y.range([height - 42, 12]);
  x.range([axisWidth(y, up), width - 22]);
  const svg = canvas(box, width, height);
  const frame = [
    [x.range()[0], 12],
    [width - 22, height - 42],
  ];
  axis(svg, x, frame, across, false);
  axis(svg, y, frame, up, true);
  return svg;
}

/** Upright bars, each from `low` to `high` with an `amount`. */
function columns(box, width, bins, { across, up, style, describe }) {
  const x = d3.scaleLinear().domain([bins[0].low, bins.at(-1).high]);
  const y = d3.scaleLinear().domain([0, 1.06 * d3.max(bins, (bin) => bin.amount)]);
  const svg = plot(box, width, 280, x, y, across, up);
  const tall = (bin) => Math.max(1.5, y(0) - y(bin.amount));
  svg
    .selectAll()
    .data(bins.filter((bin) => bin.amount > 0))
    .join("rect")
    .attr("class", `bar ${style}`)
    .attr("x", (bin) => x(bin.low) + 0.5)
    .attr("width", (bin) => Math.max(1, x(bin.high) - x(bin.low) - 1))
    .attr("y", (bin) => y(0) - tall(bin))
    .attr("height", tall)
    .call(withTips, describe);
  return { svg, x, y };
}

/**
 * Sorts rows into about so many bins. Whole numbers get a bin each if they fit, and a far tail that
 * holds under a fiftieth of the weight goes into the outermost bin, which is then `open`.
 */
function binned(rows, value, weight, count) {
  const sorted = d3.sort(rows, value);
  const totals = d3.cumsum(sorted, weight);
  const at = (share) =>
    value(sorted[Math.min(sorted.length - 1, d3.bisectLeft(totals, share * totals.at(-1)))]);
  const [least, most, inner, outer] = [value(sorted[0]), value(sorted.at(-1)), at(0.02), at(0.98)];
  const far = rows.length > 100 && outer > inner ? outer - inner : Infinity;
  const low = inner - least > far ? inner : least;
  const high = most - outer > far ? outer : most;
  const alike = high - low <= 1e-12 * Math.abs(high);
  const single =
    alike || (high - low <= 1.5 * count && sorted.every((row) => Number.isInteger(value(row))));
  const step = alike ? Math.abs(low) / 10 || 1 : single ? 1 : d3.tickStep(low, high, count);
  const start = single ? low - step / 2 : Math.floor(low / step) * step;
  const last = Math.floor((high - start) / step);
  const spare = single ? Math.max(0, Math.ceil((6 - last) / 2)) : 0;
  const bins = d3.range(-spare, last + 1 + spare).map((k) => {
    const [from, to] = [start + k * step, start + (k + 1) * step];
    const span = single ? number((from + to) / 2, 6) : `${number(from, 8)} to ${number(to, 8)}`;
    const open =
      k === last && high < most ? ", or more" : k === 0 && low > least ? ", or less" : "";
    return { low: from, high: to, label: span + open, open, amount: 0, rows: [] };
  });
  for (const row of sorted) {
    const bin = bins[spare + clamp(Math.floor((value(row) - start) / step), 0, last)];
    bin.amount += weight(row);
    bin.rows.push(row);
  }
  return Object.assign(bins, { counts: single && !alike });
}

function histogram(box, width, rows, { value, weight = () => 1, label, up, style, describe }) {
  const bins = binned(rows, value, weight, clamp(2.5 * Math.sqrt(rows.length), 8, width / 18));
  const open = bins.some((bin) => bin.open) ? " (the end bar holds the tail)" : "";
  return columns(box, width, bins, {
    across: { label: label + open, counts: bins.counts },
    up,
    style,
    describe,
  });
}

/** A canvas with a named row for each item. It returns the rows, and where their names and they end. */
function namedRows(box, width, items, below = 0) {
  const left =
    10 +
    Math.min(
      0.4 * width,
      d3.max(items, (item) => textWidth(item.name)),
    );
  const step = items.length > 6 ? 24 : 34;
  const svg = canvas(box, width, items.length * step + below);
  const rows = svg.selectAll().data(items).join("g");
  rows.attr("transform", (_, k) => `translate(0,${(k + 0.5) * step})`);
  rows
    .append("text")
    .attr("x", left - 8)
    .attr("dy", "0.35em")
    .attr("text-anchor", "end")
    .text((item) => fitted(item.name, left - 9));
  return { svg, rows, left, bottom: items.length * step };
}

/** Level bars for items with a `name`, a `value` and its `text`, and perhaps room up to `most`. */
function bars(box, width, items, style, describe) {
  const { rows, left } = namedRows(box, width, items);
  const end = (item) => Math.max(0, item.value, item.most ?? 0);
  const x = d3
    .scaleLinear()
    .domain([
      Math.min(
        0,
        d3.min(items, (item) => item.value),
      ),
      d3.max(items, end) || 1e-300,
    ])
    .range([left, width - 10 - d3.max(items, (item) => textWidth(item.text))]);
  const bar = (kind, reach) =>
    rows
      .append("rect")
      .attr("class", kind)
      .attr("y", -8)
      .attr("height", 16)
      .attr("rx", 2)
      .attr("x", (item) => x(Math.min(0, reach(item))))
      .attr("width", (item) => Math.abs(x(reach(item)) - x(0)));
  bar("band", (item) => item.most ?? 0);
  bar(`bar ${style}`, (item) => item.value);
  rows
    .append("text")
    .attr("class", "soft")
    .attr("x", (item) => x(end(item)) + 6)
    .attr("dy", "0.35em")
    .text((item) => item.text);
  rows.call(withTips, describe);
}

const collator = new Intl.Collator("en", { numeric: true });
const compareCells = (a, b) =>
  typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b);

/**
 * A table that a click on a heading sorts. A column has a `name`, a `value` and perhaps a `text`
 * and a `style`. Rows that `failed` stay first.
 */
function table(section, rows, fields, failed = () => false) {
  const grid = section.append("div").attr("class", "scroll").append("table");
  const heads = grid.append("thead").append("tr").selectAll().data(fields).join("th");
  const lines = grid.append("tbody").selectAll().data(rows).join("tr").classed("failed", failed);
  heads
    .attr("class", (field) => field.style)
    .append("button")
    .text((field) => field.name);
  for (const { value, text = String, style } of fields) {
    const cells = lines.append("td").attr("class", style);
    cells.text((row) => (value(row) === null ? "" : text(value(row))));
    cells.attr("title", (row) => (style ? null : value(row)));
  }
  heads.on("click", function (_, { value }) {
    const sign = this.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    heads.attr("aria-sort", null);
    this.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    lines.sort(
      (a, b) =>
        failed(b) - failed(a) ||
        (value(a) === null) - (value(b) === null) ||
        sign * compareCells(value(a), value(b)),
    );
  });
}
