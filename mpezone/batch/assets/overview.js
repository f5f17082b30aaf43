/* The overview of a batch (see overview.py). Users' text goes in as text nodes. */
function mpezoneOverview(map, overview, briefs) {
  "use strict";
  const STATUSES = {
    exceeds: { colour: "#b3261e", radius: 8, text: "Exceeds a limit where people stand" },
    incomplete: { colour: "#f2a900", radius: 6.5, text: "Incomplete: it cannot be cleared" },
    ok: { colour: "#00794d", radius: 4.5, text: "Within the limits on the surfaces judged" },
  };
  const PAGE = 200;
  // A site is shown by its outcome. A result of release 0.1.0 has none, so there the status stands in.
  const LOOKS = Object.fromEntries(Object.entries(overview.outcomes).map(([outcome, [text, colour]]) => (
    [outcome, { text, colour, radius: outcome === "complies" ? 4.5 : 7.5 }])));
  const sites = briefs.map(([name, status, outcome, lat, lon, peak, operators], index) => ({
    name, status, outcome, lat, lon, peak, operators, index,
    look: LOOKS[outcome] ?? STATUSES[status], words: `${name} ${operators}`.toLowerCase(),
  }));
  const looks = [...Object.values(LOOKS), ...Object.values(STATUSES)].filter((look) => sites.some((site) => site.look === look));
  const details = [];
  const dots = L.featureGroup().addTo(map);
  const drawn = L.featureGroup().addTo(map);
  const renderer = L.svg({ padding: 1 });
  let chosen = null;
  let only = null; // the outcome or status that the list is narrowed to
  let earlier = null; // the view before a site was opened

  function element(tag, className, parent, text) {
    const node = L.DomUtil.create(tag, className, parent);
    if (text !== undefined) node.textContent = text;
    return node;
  }

  function button(className, parent, text, action) {
    const node = element("button", className, parent, text);
    node.addEventListener("click", action);
    return node;
  }

  const tip = (text) => () => element("div", "", null, text);
  const counted = (count) => count.toLocaleString("en");
  const panel = element("div", "panel", document.body);
  const ranking = element("section", "", panel);
  const about = element("section", "details", panel);
  element("footer", "", panel, overview.footer);
  element("h1", "", ranking, overview.headline);
  element("p", "scope", ranking, overview.scope.join(" "));
  const filters = element("div", "filters", ranking);
  const search = Object.assign(element("input", "", ranking), { type: "search", placeholder: "Find a site or operator" });
  search.ariaLabel = search.placeholder;
  const added = sites.some((site) => site.peak.includes("+")) ? " After a + is what other sites may add." : "";
  element("p", "caption", ranking, `Ranked by risk. Each percent is the highest where people stand, of the limit that holds there.${added}`);
  const list = element("div", "list", ranking);
  const legend = element("div", "legend");
  Object.assign(L.control({ position: "bottomright" }), { onAdd: () => legend }).addTo(map);

  function listFrom(found, start) {
    for (const site of found.slice(start, start + PAGE)) {
      const row = button("site", list, undefined, () => open(site));
      element("span", "rank", row, site.index + 1);
      element("b", "", row, site.name).title = site.name;
      const verdict = element("span", `status ${site.status}`, row, site.outcome ? site.look.text : site.status);
      if (site.outcome) verdict.style.color = site.look.colour;
      element("small", "", row, [site.outcome && site.status === "incomplete" && "Incomplete input", site.operators].filter(Boolean).join(" · "));
      element("span", "", row, site.peak);
    }
    if (found.length > start + PAGE) {
      const more = button("link", list, `Show more (${counted(found.length - start - PAGE)} left)`, () => {
        more.remove();
        listFrom(found, start + PAGE);
      });
    }
  }

  function narrow() {
    const words = search.value.trim().toLowerCase();
    const found = sites.filter((site) => (!only || site.status === only || site.outcome === only) && site.words.includes(words));
    for (const node of filters.children) node.ariaPressed = node.dataset.only === only;
    list.replaceChildren();
    if (!found.length) element("p", "caption", list, "No site matches.");
    listFrom(found, 0);
    dots.clearLayers();
    for (const site of found.reverse().filter((site) => site.lat !== null)) { // the riskiest on top
      const { colour, radius } = site.look;
      L.circleMarker([site.lat, site.lon], { radius, color: "#fff", weight: 1, fillColor: colour, fillOpacity: 1 })
        .bindTooltip(tip(`${site.name}\n${site.outcome ? site.look.text : site.status} ${site.peak}`)).on("click", () => open(site)).addTo(dots);
    }
  }

  function explain(entries) {
    legend.replaceChildren();
    for (const [text, className, style] of entries) {
      const row = element("div", "", legend);
      Object.assign(element("i", className, row).style, style);
      row.append(text);
    }
  }

  function look(about) {
    if (about.kind === "antenna") return { radius: 4, color: "#fff", weight: 1, fillColor: "#1c262c", fillOpacity: 1 };
    if (about.kind !== "zone") return { color: "#46545c", weight: 1.5, fillColor: "#fff", fillOpacity: 0.5 };
    const [, fillColor, color] = overview.tiers[about.tier] || overview.tiers.uncontrolled;
    if (about.surface !== null) return { color, fillColor, weight: 2, fillOpacity: about.tier === "controlled" ? 0.9 : 0.55 };
    return { color, fillColor, weight: 2, dashArray: "6 5", lineCap: "butt", fillOpacity: 0.1 };
  }

  function describe(about) {
    const tenths = (value, round) => round(value * 10) / 10;
    if (about.kind === "antenna") {
      const bearing = about.azimuth_deg === null ? "any direction" : `azimuth ${about.azimuth_deg}°`;
      return `${about.name}\n${about.operator ?? ""} ${about.bands}\n${tenths(about.height_m, Math.round)} m high, ${bearing}`;
    }
    if (about.kind !== "zone") return `${about.name}\n${tenths(about.height_m, Math.round)} m high, ${about.access} access`;
    const heights = `${tenths(about.z_min_m, Math.floor)} to ${tenths(about.z_max_m, Math.ceil)} m high`;
    const where = about.inside ? `${about.surface}, with the feet ${heights}` : about.surface ?? `Envelope, ${heights}`;
    return `${overview.tiers[about.tier]?.[0]}\n${where}\n${tenths(about.area_m2, Math.ceil)} m²`;
  }

  function draw(site, features) {
    const near = ([lon, lat]) => L.latLng(lat, lon - 360 * Math.round((lon - site.lon) / 360)); // whole across ±180°
    const order = ({ properties: about }) => (about.kind === "zone" ? (about.surface === null ? 1 : about.tier === "controlled" ? 3 : 2) : about.kind === "surface" ? 0 : 4);
    const shown = features.filter(({ properties: about }) => about.type !== "inside"); // its roof has the same outline
    for (const feature of shown.sort((one, other) => order(one) - order(other))) {
      const about = feature.properties;
      const className = about.kind === "zone" ? (about.surface === null ? "zone envelope" : "zone") : "part";
      const options = { renderer, className, smoothFactor: 0, ...look(about) }; // smoothing would cut corners off
      const pointToLayer = (_, at) => L.circleMarker(at, options);
      L.GeoJSON.geometryToLayer(feature, { ...options, coordsToLatLng: near, pointToLayer })
        .bindTooltip(tip(describe(about)), { sticky: true }).addTo(drawn);
    }
    if (!features.length) {
      if (site.lat !== null) map.setView([site.lat, site.lon], 17, { animate: false });
      return;
    }
    const zones = Object.values(overview.tiers).flatMap(([label, background, borderColor]) => [
      [`${label}, where people stand`, "", { background, borderColor }],
      [`${label}, at some height (envelope)`, "", { borderColor, borderStyle: "dashed" }],
    ]);
    explain([...zones, ["Roof or building", "", { borderColor: "#46545c" }], ["Antenna", "dot", { background: "#1c262c" }]]);
    dots.remove();
    fit(drawn, 23);
  }

  function fit(layer, maxZoom) { // clear of the legend
    const paddingBottomRight = [30, legend.offsetHeight + 40];
    map.fitBounds(layer.getBounds(), { animate: false, paddingTopLeft: [50, 20], paddingBottomRight, maxZoom });
  }

  function sentences(parent, texts) {
    const items = element("ul", "", parent);
    for (const text of texts) element("li", "", items, text);
  }

  function open(site) {
    earlier ??= [map.getCenter(), map.getZoom()];
    chosen = site;
    ranking.hidden = true;
    about.hidden = false;
    about.replaceChildren();
    button("link", about, "← All sites", close);
    element("h1", "", about, site.name);
    const found = details[site.index];
    element("p", "headline", about, found?.headline ?? site.look.text).style.borderColor = site.look.colour;
    if (!found) {
      const [folder, size] = overview.parts;
      const onerror = () => element("p", "caption", about, `Its details did not load: keep the folder ${folder} beside this page.`);
      document.head.append(Object.assign(document.createElement("script"), { src: `${folder}/${Math.floor(site.index / size)}.js`, onerror }));
      return;
    }
    const facts = element("dl", "", about);
    for (const [name, text] of found.facts) {
      element("dt", "", facts, name);
      element("dd", "", facts, text);
    }
    for (const [title, texts] of Object.entries(found.lists)) {
      if (!texts.length) continue;
      const part = Object.assign(element("details", "", about), { open: title !== "Assumptions" || texts.length < 8 });
      element("summary", "", part, `${title} (${texts.length})`);
      sentences(part, texts);
    }
    drawn.clearLayers();
    draw(site, found.features);
  }

  function close() {
    about.hidden = true;
    ranking.hidden = false;
    drawn.clearLayers();
    renderer.remove(); // it would lie over the dots, and take their clicks
    dots.addTo(map);
    explain(looks.map(({ text, colour }) => [text, "dot", { background: colour, borderColor: colour }]));
    if (earlier) map.setView(...earlier, { animate: false });
    chosen = earlier = null;
  }

  window.mpezoneDetails = (start, part) => {
    part.forEach((found, at) => (details[start + at] = found));
    if (chosen && details[chosen.index]) open(chosen);
  };

  const hasOutcomes = sites.some((site) => site.outcome);
  for (const word of hasOutcomes ? [...Object.keys(LOOKS), "incomplete"] : Object.keys(STATUSES)) {
    const count = sites.filter((site) => site.status === word || site.outcome === word).length;
    if (!count) continue;
    button("", filters, `${counted(count)} ${word.replaceAll("-", " ")}`, () => {
      only = only === word ? null : word;
      narrow();
    }).dataset.only = word;
  }
  search.addEventListener("input", narrow);
  narrow();
  close();
  let fitted = false; // in a frame, the map has no size at first
  new ResizeObserver(() => {
    map.invalidateSize();
    if (fitted || !map.getSize().y || !dots.getLayers().length) return;
    fit(dots, 17);
    fitted = true;
  }).observe(map.getContainer());
}
