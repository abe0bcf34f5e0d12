// The page of a result that is a table: one of its columns as a chart, and its rows.

/** Up to so many rows get a bar each. */
const ROWS_CHARTED = 24;

/** The columns of groups/ that a reader wants first. The others are left to the file. */
const groupColumns = (valueName) => ({
  status: "Status",
  sources: "Sources",
  targets: "Targets",
  nonzeros: "Links",
  unmatched: "Unmatched",
  total_cost: `Total ${valueName}`,
  expected_cost: `${capital(valueName)} per unit`,
  smallest_cluster: "Smallest cluster",
  largest_cluster: "Largest cluster",
  distance: "Distance",
  wasserstein: "Wasserstein",
  standard_error: "Standard error",
  lambda: "λ",
  message: "Why it failed",
});

function listingFields({ noun, keys, columns, rows }, valueName, failed) {
  const field = (name, k) => {
    const numeric = k >= keys && rows.some((row) => typeof row[k] === "number");
    const text = (cell) =>
      numeric && typeof cell === "number" ? number(cell, 6) : fitted(String(cell), 260);
    return { name, value: (row) => row[k], text, style: numeric ? "number" : null };
  };
  const all = columns.map(field);
  if (noun !== "group") return all;
  const own = Object.entries(groupColumns(valueName))
    .map(([column, name]) => [column, name, columns.lastIndexOf(column)])
    .filter(([, , k]) => k >= keys)
    .map(([column, name, k]) => {
      if (column === "status")
        return { name, value: (row) => (failed(row) ? row[k].replace("_", " ") : "solved") };
      if (column === "message")
        return { name, value: (row) => (failed(row) ? row[k] : null), style: "long" };
      return { ...field(name, k), leads: ["total_cost", "distance"].includes(column) };
    });
  return [
    ...all.slice(0, keys),
    ...own.filter(({ value }) => rows.some((row) => value(row) !== null)),
  ];
}

function listingChart({ noun, keys, rows, size }, figures) {
  let figure = figures.find(({ leads }) => leads) ?? figures.at(-1);
  const section = card(
    "figure",
    "",
    rows.length < size && `Of the ${counted(rows.length, noun)} that are listed.`,
  ).classed("wide", true);
  const retitle = () => section.select("h2").text(`${capital(figure.name || " ")} by ${noun}`);
  const menu = section
    .append("div")
    .attr("class", "controls")
    .append("select")
    .attr("aria-label", "The column to chart");
  menu
    .selectAll()
    .data(figures)
    .join("option")
    .text(({ name }) => name)
    .property("selected", (one) => one === figure);
  menu.on("change", () => {
    figure = figures[menu.property("selectedIndex")];
    retitle();
    redraw();
  });
  retitle();
  const name = (row) => row.slice(0, keys).map(String).join(" / ");
  const redraw = chart(section, (box, width) => {
    const { value, text } = figure;
    const known = rows.filter((row) => typeof value(row) === "number");
    if (known.length <= ROWS_CHARTED) {
      const items = d3
        .sort(known, (row) => -value(row))
        .map((row) => ({ name: name(row), value: value(row), text: text(value(row)) }));
      bars(box, width, items, "source", (item) => [item.name, `${figure.name}: ${item.text}`]);
      return;
    }
    const some = (bin) =>
      bin.rows
        .slice(0, 5)
        .map((row) => fitted(name(row), 200))
        .join(", ") + (bin.amount > 5 ? " and others" : "");
    histogram(box, width, known, {
      value,
      label: figure.name,
      up: { label: `${noun}s`, counts: true },
      style: "source",
      describe: (bin) => [bin.label, `${counted(bin.amount, noun)}: ${some(bin)}`],
    });
  });
}

function listingPage(listing, valueName) {
  const { noun, keys, columns, size, width } = listing;
  const grouped = noun === "group";
  const failed = (row) => grouped && !["converged", "done"].includes(row[keys]);
  const byKey = (a, b) => d3.range(keys).reduce((order, k) => order || compareCells(a[k], b[k]), 0);
  const rows = d3.sort(listing.rows, (a, b) => failed(b) - failed(a) || byKey(a, b));
  const fields = listingFields(listing, valueName, failed);
  const part = noun === "row" ? "A sample of" : "The first";
  const section = card(
    "rows",
    `${capital(noun)}s`,
    rows.length < size && `${part} ${whole(rows.length)} of the ${counted(size, noun)}.`,
    columns.length < width && `The first ${columns.length} of ${whole(width)} columns.`,
    rows.some(failed) && "Those that failed stay at the top.",
    "Click a heading to sort.",
  );
  table(section.classed("wide", true), rows, fields, failed);
  const figures = fields.filter(({ style }) => style === "number");
  if (figures.length > 0) listingChart(listing, figures);
}
