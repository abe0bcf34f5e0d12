// The space of places. D3 draws a line between two of them as a great circle, and cuts it at the
// edge of the map, so the date line is nothing special.

const EARTH_KM = 6371;

/** Places within this angle of their middle get a map of their own region, in radians. */
const REGIONAL = 1.15;

const lonLat = (point) => [point.x, point.y];
const turned = (degrees) => ((((degrees + 180) % 360) + 360) % 360) - 180;

/** A line is its first position and then the steps to each next, in cells of a grid. */
function decodeEarth({ cell, land, lakes, borders }) {
  const line = (steps) => {
    const at = [0, 0];
    return d3
      .range(steps.length / 2)
      .map((k) => [0, 1].map((a) => (at[a] += steps[2 * k + a]) * cell[a] - [180, 90][a]));
  };
  const areas = (polygons) => ({
    type: "MultiPolygon",
    coordinates: polygons.map((rings) => rings.map(line)),
  });
  return {
    land: areas(land),
    lakes: areas(lakes),
    borders: { type: "MultiLineString", coordinates: borders.map(line) },
  };
}

/** The meridian at which a map of the world is best cut: far from the points, and across few links. */
function seam(plan) {
  const near = (cut) =>
    d3.sum(plan.points, (point) => Math.max(0, 1 - Math.abs(turned(point.x - cut)) / 12));
  const crossing = (cut) =>
    plan.links.filter(
      ({ source, target }) =>
        Math.abs(turned(source.x - cut - 180) - turned(target.x - cut - 180)) > 180,
    ).length;
  const harm = (cut) => near(cut) / plan.points.length + crossing(cut) / (plan.links.length || 1);
  // The familiar cut, through the Bering Strait, stands unless another is clearly better.
  return d3.least(d3.range(-170, 190, 10), (cut) => harm(cut) + (cut === -170 ? 0 : 0.02));
}

function chooseProjection(plan) {
  const places = plan.points.map(lonLat);
  const middle = d3.geoCentroid({ type: "MultiPoint", coordinates: places });
  const angles = places.map((place) => d3.geoDistance(place, middle));
  const regional = d3.quantile(angles, 0.99) < REGIONAL && d3.max(angles) < 3;
  const projection = regional
    ? d3.geoAzimuthalEqualArea().rotate([-middle[0], -middle[1]])
    : d3.geoNaturalEarth1().rotate([180 - seam(plan), 0]);
  return { regional, projection: projection.scale(1).translate([0, 0]).precision(0.001) };
}

function mapSpace(plan, width) {
  const earth = (plan.earth ??= decodeEarth(readJson("earth")));
  const { regional, projection } = chooseProjection(plan);
  const arc = ({ source, target }) => ({
    type: "LineString",
    coordinates: [lonLat(source), lonLat(target)],
  });
  // An arc may bow far towards a pole, so the middles of the heaviest are kept in view too.
  const middles = plan.links
    .slice(0, 200)
    .map((link) => d3.geoInterpolate(...arc(link).coordinates)(0.5));
  const spots = [...plan.points.map(lonLat), ...middles].map(projection);
  const [xs, ys] = [0, 1].map((k) => (regional ? bulk : d3.extent)(spots.map((spot) => spot[k])));
  // One place alone is shown with its surroundings.
  const narrowest = xs[1] - xs[0] + ys[1] - ys[0] > 1e-7 ? 1e-5 : 0.2;
  const [across, up] = [xs, ys].map(([low, high]) => Math.max(high - low, narrowest));
  const height = regional
    ? sceneHeight(width, across, up)
    : Math.round(clamp((width * up) / across + 50, 230, 680));
  const margin = width < 500 ? 30 : 70;
  const scale = Math.min((width - margin) / across, (height - margin) / up);
  projection
    .scale(scale)
    .translate([width / 2 - scale * d3.mean(xs), height / 2 - scale * d3.mean(ys)])
    .precision(0.2);
  const [[x0, x1], [y0, y1]] = [0, 1].map((k) =>
    d3.extent(plan.points, (point) => projection(lonLat(point))[k]),
  );
  const reach = 3 * Math.max(width, x1 - x0, y1 - y0);
  const path = d3.geoPath(
    projection.clipExtent([
      [x0 - reach, y0 - reach],
      [x1 + reach, y1 + reach],
    ]),
  );
  return {
    height,
    frame: [
      [0, 0],
      [width, height],
    ],
    place: (point) => projection(lonLat(point)),
    route: (link) => path(arc(link)),
    backdrop(group) {
      const layers = { sea: { type: "Sphere" }, graticule: d3.geoGraticule10(), ...earth };
      Object.entries(layers).forEach(([name, shape]) =>
        group.append("path").attr("class", name).attr("d", path(shape)),
      );
    },
    overlay: (group, transform) =>
      regional && scaleBar(group, height, (scale * transform.k) / EARTH_KM),
  };
}

function scaleBar(group, height, pixelsPerKm) {
  const km = d3.tickStep(0, 80 / pixelsPerKm, 1);
  group.attr("transform", `translate(14,${height - 14})`);
  group
    .append("path")
    .attr("class", "rule")
    .attr("d", `M0,-5V0H${km * pixelsPerKm}V-5`);
  group
    .append("text")
    .attr("class", "soft halo")
    .attr("x", 5)
    .attr("y", -6)
    .text(`${number(km)} km`);
}
