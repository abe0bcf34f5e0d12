// The spaces of one and of two coordinates. See scene.js for what a space is.

/** The height at which a picture of this shape fills the width, within reason. */
const sceneHeight = (width, across, up) =>
  Math.round(
    clamp((width * up) / across || 0, Math.min(420, 0.8 * width), Math.min(680, 1.25 * width)),
  );

function padded([low, high], share) {
  const room = share * (high - low) || Math.abs(low) / 10 || 1;
  return [low - room, high + room];
}

function planeSpace(plan, width) {
  const [xs, ys] = ["x", "y"].map((name) =>
    padded(bulk(plan.points.map((point) => point[name])), 0.06),
  );
  const [across, up] = [xs[1] - xs[0], ys[1] - ys[0]];
  const toScale = plan.toScale && across < 6 * up && up < 3 * across;
  const height = toScale ? sceneHeight(width, across, up) : sceneHeight(width, 2, 1);
  const labels = plan.axes.map((label) => ({ label }));
  const y = d3.scaleLinear(ys, [height - 42, 4]);
  const x = d3.scaleLinear(xs, [axisWidth(y, labels[1]) + 10, width - 12]);
  const frame = [
    [x.range()[0], 4],
    [width - 12, height - 42],
  ];
  if (toScale) {
    const pixels = (scale) => Math.abs(scale.range()[1] - scale.range()[0]);
    const step = Math.max(across / pixels(x), up / pixels(y));
    [x, y].forEach((scale) =>
      scale.domain(
        [-1, 1].map((end) => d3.mean(scale.domain()) + (end * step * pixels(scale)) / 2),
      ),
    );
  }
  return {
    height,
    frame,
    place: (point) => [x(point.x), y(point.y)],
    route: ({ source, target }) => `M${source.at}L${target.at}`,
    guides(group, transform) {
      axis(group, transform.rescaleX(x), frame, labels[0], false);
      axis(group, transform.rescaleY(y), frame, labels[1], true);
    },
  };
}

/** The sources on one line and the targets on another, each with the histogram of its weight. */
function lineSpace(plan, width) {
  const height = 430;
  const x = d3.scaleLinear(padded(bulk(plan.points.map((point) => point.x)), 0.03), [
    16,
    width - 16,
  ]);
  const frame = [
    [0, 0],
    [width, height - 42],
  ];
  const level = { source: 112, target: 276 };
  const outward = { source: -1, target: 1 };
  const shares = ({ points, sampled, role }) => {
    const sample = points.slice(0, sampled);
    const total = d3.sum(sample, (point) => point.weight);
    const bins = d3
      .bin()
      .domain(x.domain())
      .thresholds(x.ticks(width / 16))
      .value((point) => point.x)(sample);
    return bins.map((bin) => ({
      role,
      low: bin.x0,
      high: bin.x1,
      share: d3.sum(bin, (point) => point.weight) / total || 0,
    }));
  };
  const bins = plan.points.length > 60 ? plan.sides.flatMap(shares) : [];
  const tall = d3.scaleLinear([0, d3.max(bins, (bin) => bin.share) || 1], [0, 90]);
  return {
    height,
    frame,
    still: true,
    unnamed: bins.length > 0,
    place: (point) => [x(point.x), level[point.role]],
    route: ({ source, target }) => d3.linkVertical()({ source: source.at, target: target.at }),
    guides(group) {
      axis(
        group,
        x,
        frame,
        {
          label:
            plan.axes[0] + (bins.length > 0 ? " (the bars are each side's shares of weight)" : ""),
        },
        false,
      );
      group
        .selectAll()
        .data(bins)
        .join("rect")
        .attr("class", (bin) => `bar ${bin.role}`)
        .attr("opacity", 0.55)
        .attr("x", (bin) => x(bin.low))
        .attr("width", (bin) => Math.max(0, x(bin.high) - x(bin.low) - 1))
        .attr(
          "y",
          (bin) =>
            level[bin.role] +
            10 * outward[bin.role] +
            Math.min(0, outward[bin.role]) * tall(bin.share),
        )
        .attr("height", (bin) => tall(bin.share));
    },
  };
}
