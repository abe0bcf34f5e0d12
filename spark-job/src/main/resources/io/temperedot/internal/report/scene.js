// Points and their links, in any space. A space, made for a width, has:
//   height, frame   the canvas, and the part of it that shows points
//   place, route    a point's pixels, and a link's path
//   backdrop        draws what moves with the points
//   guides          draws what is made anew for each zoom, under the points; overlay, over them
//   still, unnamed  true if it cannot be zoomed; if it has no room for ids

/** Up to so many points of a side in view are all named. Of more, only a few that stand out are. */
const FEW_POINTS = 70;
const NAMES_IN_A_CROWD = 14;

/** The range of the values, or of their bulk if a few far ones would squeeze the rest. */
function bulk(values) {
  const [least, most] = d3.extent(values);
  const [low, high] = [0.008, 0.992].map((share) => d3.quantile(values, share));
  const room = 0.15 * (high - low);
  const narrow = [Math.max(least, low - room), Math.min(most, high + room)];
  return values.length > 200 && room > 0 && most - least > 1.3 * (narrow[1] - narrow[0])
    ? narrow
    : [least, most];
}

function sizePoints(points, area) {
  const usual = clamp(
    Math.sqrt((0.013 * area) / points.length),
    1.5,
    clamp(Math.sqrt(area) / 130, 4, 7),
  );
  const weights = points.map((point) => point.weight);
  const heavy = d3.quantile(weights, 0.8) || d3.max(weights) || 1;
  for (const point of points) {
    point.radius = clamp(
      usual * Math.sqrt(point.weight / heavy),
      Math.max(1.2, 0.4 * usual),
      Math.max(Math.sqrt(area) / 130, 1.6 * usual),
    );
  }
}

/** Sets the links' widths, and returns the opacity at which they do not blot the picture out. */
function sizeLinks(links, area) {
  const [lightest, heaviest] = d3.extent(links, (link) => link.mass);
  const usual = d3.median(links, (link) => link.mass);
  const few = lightest > 0.99 * heaviest ? 1.8 : 5;
  const widest =
    (links.length > 300 ? Math.min(5, 0.9 * Math.sqrt(heaviest / usual)) : few) *
    Math.min(1, Math.sqrt(area) / 600);
  links.forEach((link) => (link.width = Math.max(0.7, widest * Math.sqrt(link.mass / heaviest))));
  const length = ({ source, target }) =>
    Math.hypot(source.at[0] - target.at[0], source.at[1] - target.at[1]);
  return clamp((0.07 * area) / d3.sum(links, (link) => link.width * length(link)), 0.05, 0.65);
}

/** The points whose ids are worth writing, best first. In a crowd, numbers would say nothing. */
function worthNaming(visible, priced) {
  const worth = (point) => (priced ? point.saving || 0 : point.mass);
  const ranked = d3.sort(visible, (point) => -worth(point));
  if (ranked.length <= FEW_POINTS) return ranked;
  const usual = priced ? 0 : 2 * d3.median(ranked, worth);
  return ranked
    .filter((point) => worth(point) > usual && !/^\d+$/.test(point.id))
    .slice(0, NAMES_IN_A_CROWD);
}

/** Writes the ids that have room, those of the shorter side first. */
function drawNames(group, sides, priced, transform, [[left, top], [right, bottom]]) {
  const inView = (x, y) => x > left && x < right && y > top + 8 && y < bottom - 8;
  const visible = d3
    .sort(sides, (side) => side.size)
    .filter((side) => !priced || side === priced)
    .map(({ points }) => points.filter((point) => inView(...transform.apply(point.at))));
  const named = visible.flatMap((points) => worthNaming(points, priced));
  const taken = [...named, ...visible.filter((points) => points.length < 300).flat()].map(
    ({ at, radius }) => {
      const [x, y] = transform.apply(at);
      return [x - radius, y - radius, x + radius, y + radius];
    },
  );
  const isFree = (box) =>
    inView(box[0], box[1] + 6) &&
    inView(box[2], box[1] + 6) &&
    !taken.some(
      (other) => box[0] < other[2] && other[0] < box[2] && box[1] < other[3] && other[1] < box[3],
    );
  const names = [];
  for (const point of named) {
    const [x, y] = transform.apply(point.at);
    const text = fitted(point.id, 120);
    const [width, gap] = [textWidth(text), point.radius + 3];
    const spots = [
      [x + gap, y - 7],
      [x - gap - width, y - 7],
      [x - width / 2, y - gap - 13],
      [x - width / 2, y + gap],
    ];
    const box = spots.map(([a, b]) => [a, b, a + width, b + 13]).find(isFree);
    if (box) {
      taken.push([box[0] - 4, box[1] - 1, box[2] + 4, box[3] + 1]);
      names.push({ text, x: box[0], y: box[1] + 11 });
    }
  }
  group
    .selectAll("text")
    .data(names)
    .join("text")
    .attr("class", "halo")
    .attr("x", (name) => name.x)
    .attr("y", (name) => name.y)
    .text((name) => name.text);
}

function drawScene(box, width, plan, space, view) {
  const { height, frame } = space;
  const svg = canvas(box, width, height).attr("class", "scene");
  const [[left, top], [right, bottom]] = frame;
  const area = (right - left) * (bottom - top);
  const clip = svg.append("clipPath").attr("id", "frame").append("rect");
  clip
    .attr("x", left)
    .attr("y", top)
    .attr("width", right - left)
    .attr("height", bottom - top);
  const guides = svg.append("g");
  const world = svg.append("g").attr("clip-path", "url(#frame)").append("g").attr("class", "world");
  space.backdrop?.(world.append("g"));

  plan.points.forEach((point) => (point.at = space.place(point)));
  plan.sides.forEach((side) => sizePoints(side.points, area));
  const opacity = sizeLinks(plan.links, area);
  const drawLinks = (group, links) =>
    group
      .selectAll("path")
      .data(links)
      .join("path")
      .attr("d", space.route)
      .attr("stroke-width", (link) => link.width);
  // The longer side lies under the links, unless it is short too.
  const [longer, shorter] = d3.sort(plan.sides, (side) => -side.points.length);
  const under = world.append("g");
  const lines = world.append("g");
  drawLinks(lines, view.hidden.has("link") ? [] : d3.reverse(plan.links))
    .attr("class", "link")
    .style("color", (link) => link.source.hue);
  const shown = [longer, shorter].filter((side) => !view.hidden.has(side.role));
  const dots = shown.map((side) => {
    const crowded = side.points.length > 400;
    const marks = (crowded && side !== view.priced ? under : world)
      .append("g")
      .style("--edge", crowded ? "0px" : "1px")
      .attr("fill-opacity", view.priced ? (side === view.priced ? 1 : 0.25) : crowded ? 0.7 : 0.95)
      .selectAll()
      .data(d3.sort(side.points, (point) => (side === view.priced ? point.saving : -point.radius)))
      .join("circle")
      .attr("class", (point) => `point ${view.priced ? "" : pointStyle(point)}`)
      .attr("cx", (point) => point.at[0])
      .attr("cy", (point) => point.at[1]);
    const colour = (point) =>
      side === view.priced ? view.colours(point.saving || 0) : "var(--soft)";
    return marks
      .classed("centre", plan.clustering && side.role === "target")
      .style("color", view.priced ? colour : (point) => point.hue);
  });
  const focus = world.append("g").attr("class", "focus");
  const names = svg.append("g").attr("class", "names");
  const overlay = svg.append("g");

  let transform = d3.zoomIdentity;
  const radius = (point) =>
    (point.radius * clamp(transform.k ** 0.25, 1, point.radius < 4 ? 2 : 1)) / transform.k;
  const move = (to) => {
    transform = to;
    world.attr("transform", to);
    lines.attr(
      "stroke-opacity",
      Math.min(0.7, opacity * Math.sqrt(Math.max(1, to.k))) * (view.priced ? 0.3 : 1),
    );
    dots.forEach((marks) => marks.attr("r", radius));
    space.guides?.(guides.text(""), to);
    space.overlay?.(overlay.text(""), to);
    drawNames(names, space.unnamed || plan.scene.unnamed ? [] : shown, view.priced, to, frame);
  };
  move(transform);

  const finder = d3.quadtree(
    shown.flatMap((side) => side.points),
    (point) => point.at[0],
    (point) => point.at[1],
  );
  svg.on("pointermove.tip pointerdown.tip", (event) => {
    const [x, y] = transform.invert(d3.pointer(event));
    const touched = d3.select(event.target).datum();
    const point = touched?.role
      ? touched
      : finder.find(x, y, (touched?.source ? 3 : 12) / transform.k);
    const link = !point && touched?.source ? touched : null;
    drawLinks(focus.text(""), point?.links ?? (link ? [link] : [])).attr(
      "stroke-width",
      (lit) => lit.width + 1,
    );
    if (point)
      focus
        .append("circle")
        .attr("cx", point.at[0])
        .attr("cy", point.at[1])
        .attr("r", radius(point) + 2 / transform.k);
    if (point || link)
      showTip(event, point ? plan.scene.describe(point) : describeLink(plan, link));
    else hideTip();
  });
  svg.on(
    "pointerleave.tip",
    (event) => event.pointerType === "touch" || (hideTip(), focus.text("")),
  );
  if (!space.still) addZoom(box, svg, plan.points, frame, move);
  const outside = plan.points.filter(
    ({ at: [x, y] }) => x < left || x > right || y < top || y > bottom,
  ).length;
  return outside === 0
    ? ""
    : `${counted(outside, "far point")} ${outside === 1 ? "is" : "are"} out of view${space.still ? "" : ": press All"}.`;
}

function addZoom(box, svg, points, frame, move) {
  const [[left, top], [right, bottom]] = frame;
  const [[x0, x1], [y0, y1]] = [0, 1].map((k) => d3.extent(points, (point) => point.at[k]));
  const k = Math.min(1, (right - left - 30) / (x1 - x0), (bottom - top - 30) / (y1 - y0));
  const all = d3.zoomIdentity
    .translate((left + right - k * (x0 + x1)) / 2, (top + bottom - k * (y0 + y1)) / 2)
    .scale(k);
  // A plain wheel or one finger scrolls the page.
  const zoom = d3
    .zoom()
    .extent(frame)
    .scaleExtent([k / 2, 400])
    .filter((event) =>
      event.type === "wheel"
        ? event.ctrlKey || event.metaKey
        : event.touches?.length !== 1 && !event.button,
    )
    .on("zoom", (event) => move(event.transform));
  svg.classed("movable", true).call(zoom);
  const steps = [
    ["+", "Zoom in", () => zoom.scaleBy(svg, 2)],
    ["−", "Zoom out", () => zoom.scaleBy(svg, 0.5)],
    ["All", "Show all points", () => zoom.transform(svg, all)],
  ];
  const buttons = box.append("div").attr("class", "zoom").selectAll().data(steps).join("button");
  buttons
    .text(([label]) => label)
    .attr("title", ([, title]) => title)
    .on("click", (_, [, , step]) => step());
}

/** The picture of a plan between points. Its `scene` may give it other words and layers. */
function picturePanel(plan) {
  const makeSpace = { map: mapSpace, line: lineSpace }[plan.kind] ?? planeSpace;
  const credit =
    plan.kind === "map"
      ? "Lines are great circles. The coastlines and borders are from Natural Earth, and are true to a few kilometres."
      : "";
  const scene = (plan.scene ??= {
    title: plan.matching ? "Who is paired with whom" : "Where the mass goes",
    layers: {
      source: "Sources",
      target: "Targets",
      link: plan.matching ? "Pairs" : "Links, wider for more mass",
    },
    hidden: [],
    describe: (point) => describePoint(plan, point),
    plain: true,
  });
  const section = card(
    "picture",
    scene.title,
    plan.remark,
    scene.plain && linksShown(plan, plan.links),
    pointsShown(plan),
    `Point at a dot ${scene.plain ? "or a line " : ""}to read it.`,
  ).classed("wide", true);
  const view = { hidden: new Set(scene.hidden), priced: null };
  const controls = section.append("div").attr("class", "controls scene-controls");
  const ramp = section.append("div").attr("class", "controls").style("display", "none");
  const redraw = chart(section, (box, width) => {
    const outside = drawScene(box, width, plan, makeSpace(plan, width), view);
    section.select(".credit").text(`${outside} ${credit}`);
  });
  section.append("p").attr("class", "credit");

  for (const [layer, label] of Object.entries(scene.layers)) {
    const button = controls.append("button").attr("title", "Show or hide");
    key(button.attr("aria-pressed", !view.hidden.has(layer)), layer, label);
    if (!scene.plain) button.select(".key").classed("centre", layer === "target").style("color", "var(--ink)");
    button.on("click", () => {
      if (!view.hidden.delete(layer)) view.hidden.add(layer);
      button.attr("aria-pressed", !view.hidden.has(layer));
      redraw();
    });
  }
  if (!scene.plain) return section;
  if (plan.sources.fallingShort > 0) key(controls.append("span"), "short", "Unmatched");
  const idle = plan.points.some((point) => pointStyle(point) === "idle");
  if (idle) key(controls.append("span"), "idle", "Not used");

  const [priced] = plan.priced;
  if (!priced?.points.some((point) => point.saving > 0)) return section;
  const savings = priced.points.map((point) => point.saving);
  const [least, most] = [d3.quantile(savings, savings.length > 100 ? 0.1 : 0), d3.max(savings)];
  const colour = (share) => d3.interpolateYlGnBu(0.15 + 0.85 * share);
  view.colours = d3.scaleSequential([least, most], colour).clamp(true);
  const colours = d3.quantize(colour, 6).join();
  const scale = ramp
    .append("span")
    .text(`One more unit at a ${priced.role} is worth up to ${costText(plan, least)}`);
  scale
    .append("span")
    .attr("class", "key ramp")
    .style("background", `linear-gradient(90deg,${colours})`);
  scale.append("span").text(costText(plan, most));
  choice(controls, ["Plan", "Worth of capacity"], (chosen) => {
    view.priced = chosen === 0 ? null : priced;
    ramp.style("display", chosen === 0 ? "none" : null);
    redraw();
  });
  return section;
}
