// The pages of clusters and of a barycenter, whose sources have colours and whose targets were found.

const HUES = ["#1f77b4", "#e8840f", "#2ca02c", "#d62750", "#8e5ec9", "#12a5b8", "#a0622d", "#e064b8", "#9aa312", "#5d6f8a"];

/** Gives each of many clusters the hue that is farthest away among those before it. */
function paintClusters(plan) {
  const centres = plan.targets.points;
  const hues = new Map();
  const apart = (a, b) => Math.hypot(a.x - b.x, (a.y ?? 0) - (b.y ?? 0));
  const owners = HUES.map(() => []);
  for (const centre of centres) {
    const hue = d3.maxIndex(owners, (own) => d3.min(own, (other) => apart(centre, other)) ?? Infinity);
    owners[hue].push(centre);
    hues.set(Number(centre.id), (centre.hue = HUES[hue]));
  }
  for (const point of plan.sources.points) point.hue = hues.get(point.colour) ?? HUES[point.colour % HUES.length];
}

function clusterPanels(plan, roundCosts) {
  paintClusters(plan);
  plan.scene = {
    title: "The clusters",
    layers: { source: "Points, coloured by cluster", target: "Centres", link: "Lines to the centres" },
    hidden: ["link"],
    describe: (point) =>
      point.role === "source"
        ? [point.id, `In cluster ${point.colour}`, point.weight !== 1 && `Weight ${number(point.weight)}`]
        : [`Cluster ${point.id}`, `Size ${number(point.mass, 7)}`],
  };
  picturePanel(plan);
  sizePanel(plan);
  costPanel(plan);
  roundPanel(roundCosts);
}

function sizePanel({ targets, scene }) {
  const { points, size } = targets;
  const [least, most] = d3.extent(points, (centre) => centre.mass);
  const section = card(
    "sizes",
    "How large the clusters are",
    least === most ? `Each has the size ${number(most, 7)}.` : `The sizes range from ${number(least, 7)} to ${number(most, 7)}.`,
    points.length < size && `This is a sample of ${whole(points.length)}.`,
  );
  if (size > ROWS_CHARTED && least === most) return;
  chart(section, (box, width) => {
    if (size > ROWS_CHARTED) {
      histogram(box, width, points, {
        value: (centre) => centre.mass,
        label: "size",
        up: { label: "clusters", counts: true },
        style: "target",
        describe: (bin) => [bin.label, counted(bin.amount, "cluster")],
      });
      return;
    }
    const items = points.map((point) => ({ point, name: point.id, value: point.mass, text: number(point.mass, 7) }));
    bars(box, width, items, "target", (item) => scene.describe(item.point));
    box.selectAll(".bar").style("color", (item) => item.point.hue);
  });
}

function roundPanel(costs) {
  if (!(costs?.length > 1)) return;
  const section = card(
    "rounds",
    "How the cost fell",
    "Each round finds the cheapest plan to the centres, and then moves the centres to where that plan costs less.",
  );
  chart(section, (box, width) => {
    const x = d3.scaleLinear().domain([1, costs.length]);
    const y = d3.scaleLinear().domain(padded(d3.extent(costs), 0.06));
    plot(box, width, 240, x, y, { label: "round", counts: true }, { label: "total cost" })
      .append("path")
      .attr("class", "curve")
      .attr("d", d3.line((_, k) => x(k + 1), y)(costs));
  });
}

function barycenterPanels(plan, { sets, listing, roundCosts }) {
  for (const point of plan.sources.points) point.hue = HUES[point.colour];
  for (const point of plan.targets.points) point.hue = "var(--ink)";
  plan.scene = {
    title: "The sets and their barycenter",
    layers: {},
    hidden: [],
    unnamed: true,
    describe: (point) => [point.role === "source" ? sets[point.colour] : `Point ${point.id} of the barycenter`],
  };
  const section = plan.kind === "line" ? quantilePanel(plan, sets) : picturePanel(plan);
  const legend = section.select(".controls");
  key(legend.append("span"), "", "The barycenter");
  sets.forEach((name, k) => key(legend.append("span"), "", name).select(".key").style("color", HUES[k]));
  if (sets.length < listing.size) legend.append("span").text(`${sets.length} of the ${counted(listing.size, "set")}`);
  roundPanel(roundCosts);
  d3.selectAll("section").classed("wide", true);
}

/** On a line the barycenter is an average of the sets' quantiles, so those are what is drawn. */
function quantilePanel(plan, sets) {
  const section = card(
    "picture",
    plan.scene.title,
    "Each curve gives the value below which a share of a set lies. A point moves straight up or down onto the barycenter.",
  );
  section.append("div").attr("class", "controls");
  const curves = [...sets.map((_, k) => plan.sources.points.filter((point) => point.colour === k)), plan.targets.points]
    .filter((points) => points.length > 0)
    .map((points) => d3.sort(points, (point) => point.x));
  chart(section, (box, width) => {
    const x = d3.scaleLinear().domain([0, 1]);
    const y = d3.scaleLinear().domain(padded(bulk(plan.points.map((point) => point.x)), 0.04));
    const svg = plot(box, width, 400, x, y, { label: "share of the set", format: percent }, { label: plan.axes[0] });
    y.clamp(true);
    for (const points of curves) {
      const below = d3.cumsum(points, (point) => point.weight);
      const share = (point, k) => x((below[k] - point.weight / 2) / below.at(-1));
      svg
        .append("path")
        .attr("class", "curve")
        .style("stroke", points[0].hue)
        .style("stroke-width", points[0].role === "target" ? 3.5 : 2)
        .attr("d", d3.line(share, (point) => y(point.x))(points));
    }
  });
  return section;
}
