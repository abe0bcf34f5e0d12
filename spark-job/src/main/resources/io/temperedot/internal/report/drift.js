// The page that ranks columns by their distance, each with its two distributions.

const DRIFT_BINS = 30;

/** The share of a distribution below a value, from its evenly spaced quantiles. */
function shareBelow(quantiles, value) {
  const count = d3.bisectLeft(quantiles, value);
  if (count === 0 || count === quantiles.length) return count / quantiles.length;
  const [low, high] = [quantiles[count - 1], quantiles[count]];
  return (count - 0.5 + (value - low) / (high - low)) / quantiles.length;
}

/** Two histograms on one axis. The end bars hold the tails, and few values get a bar each. */
function distributions(box, width, sides) {
  const values = d3.sort(new Set(sides.flat()));
  const few = values.length <= DRIFT_BINS;
  const [low, high] = d3.extent(values);
  const step = few
    ? (d3.min(d3.pairs(values), ([a, b]) => b - a) ?? (Math.abs(low) || 1))
    : (high - low) / DRIFT_BINS;
  const half = few ? Math.max(0.3 * step, (high - low) / 200) : 0;
  const bins = few
    ? values.map((value) => [value - half, value + half])
    : d3.pairs(d3.range(DRIFT_BINS + 1).map((k) => low + k * step));
  const shares = sides.map((side) =>
    bins.map(([from, to], k) =>
      few
        ? d3.mean(side, (value) => +(value === values[k]))
        : (k + 1 === bins.length ? 1 : shareBelow(side, to)) -
          (k === 0 ? 0 : shareBelow(side, from)),
    ),
  );
  const x = d3.scaleLinear([low - 2 * half, high + 2 * half], [14, width - 14]);
  const y = d3.scaleLinear([0, d3.max(shares.flat())], [96, 4]);
  const svg = canvas(box, width, 120);
  const frame = [
    [14, 4],
    [width - 14, 96],
  ];
  axis(svg, x, frame, { label: "", counts: few && values.every(Number.isInteger) }, false);
  ["source", "target"].forEach((style, side) =>
    svg
      .selectAll()
      .data(bins.map((bin, k) => ({ bin, k })))
      .join("rect")
      .attr("class", `bar over ${style}`)
      .attr("x", ({ bin }) => x(bin[0]))
      .attr("width", ({ bin }) => Math.max(1, x(bin[1]) - x(bin[0]) - 0.5))
      .attr("y", ({ k }) => y(shares[side][k]))
      .attr("height", ({ k }) => y(0) - y(shares[side][k]))
      .call(withTips, ({ bin, k }) => [
        few ? number(values[k]) : `${number(bin[0])} to ${number(bin[1])}`,
        `About ${d3.format(".0%")(shares[0][k])} of the sources`,
        `About ${d3.format(".0%")(shares[1][k])} of the targets`,
      ]),
  );
}

function driftPage(listing, quantiles) {
  const { keys, rows, size } = listing;
  const drawn = quantiles.filter((pairs) => pairs.length > 0);
  const section = card(
    "distributions",
    "Columns, the farthest first",
    drawn.length < size && `The first ${whole(drawn.length)} of ${whole(size)}.`,
    "The distances are exact, and the bars are drawn from percentiles.",
  ).classed("wide", true);
  const legend = section.append("div").attr("class", "controls");
  key(legend.append("span"), "source", "Sources");
  key(legend.append("span"), "target", "Targets");
  const grid = section.append("div").attr("class", "multiples");
  drawn.forEach((pairs, k) => {
    const [distance, scaled] = rows[k].slice(keys);
    const cell = grid.append("div");
    cell.append("h3").text(`${k + 1}. ${rows[k].slice(0, keys).map(String).join(" / ")}`);
    const measure = scaled === null ? "from a constant" : `or ${number(scaled, 3)} deviations`;
    cell.append("p").text(`${number(distance)} apart, ${measure}`);
    chart(cell, (box, width) => distributions(box, width, d3.transpose(pairs)));
  });
  const ranked = card(
    "rows",
    "All figures",
    rows.length < size && `The first ${whole(rows.length)} of ${whole(size)}.`,
    "Click a heading to sort.",
  );
  table(ranked.classed("wide", true), rows, listingFields(listing));
}
