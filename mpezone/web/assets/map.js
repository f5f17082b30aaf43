/* Draws a scene (see writers/maps/scene.py) on the folium map, and reports what the user does. Users' text goes in as text nodes. */
function mpezoneMap(map, post) {
  "use strict";
  const SVG = "http://www.w3.org/2000/svg";
  const container = map.getContainer();
  const drawn = L.layerGroup().addTo(map);
  const images = L.layerGroup().addTo(map);
  const renderer = L.svg({ padding: 1 }).addTo(map);
  map.createPane("images").style.zIndex = 350;
  // Leaflet would round every corner to a whole pixel, which frays a zone's edge.
  map.latLngToLayerPoint = (latlng) => map.project(L.latLng(latlng)).subtract(map.getPixelOrigin());
  let scene = null;
  let latest = null; // the newest scene. It waits while a gesture is under way.
  let unanswered = []; // the events that no scene has answered yet
  let lastNumber = 0;
  const marks = new Map();
  let moved = false; // by the user, since the map was last fitted
  let fittedLegend = 0; // its height then: a taller one may cover a zone

  /* Until the answer comes, the zones on show may be out of date, so they fade. */
  function send(event) {
    lastNumber = Math.max(lastNumber + 1, Date.now());
    unanswered.push({ ...event, number: lastNumber });
    container.classList.add("waiting");
    if (!["select", "deselect", "spot"].includes(event.kind)) container.classList.add("stale");
    post(unanswered);
  }

  function element(tag, className, parent, text) {
    const node = L.DomUtil.create(tag, className, parent);
    if (text !== undefined) node.textContent = text;
    return node;
  }

  function svg(tag, attributes, parent) {
    const node = document.createElementNS(SVG, tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    if (parent) parent.appendChild(node);
    return node;
  }

  function control(position, className) {
    const box = element("div", className);
    L.DomEvent.disableClickPropagation(box).disableScrollPropagation(box);
    Object.assign(L.control({ position }), { onAdd: () => box }).addTo(map);
    return box;
  }

  function button(parent, text, action) {
    const node = element("button", "", parent, text);
    node.addEventListener("click", action);
    return node;
  }

  /* Letter the map in the page's own font. */
  for (const rule of [...parent.document.styleSheets].flatMap((sheet) => (sheet.href?.startsWith(location.origin) ? [...sheet.cssRules] : []))) {
    if (rule.cssText.startsWith("@font-face") && rule.cssText.includes("Source Sans")) {
      const text = rule.cssText.replace(/url\("(.*?)"\)/g, (_, url) => `url("${new URL(url, rule.parentStyleSheet.href)}")`);
      element("style", "", document.head, text);
    }
  }
  document.fonts.addEventListener("loadingdone", thinLabels);

  const hatches = svg("defs", {}, svg("svg", { width: 0, height: 0, style: "position:absolute" }, document.body));

  /* The paint for an area: its colour, under its hatch if it has one. */
  function paint(style) {
    if (!style.hatch) return style.fill || "none";
    const id = `hatch-${style.name}-${style.fill ? "filled" : "open"}`;
    if (!document.getElementById(id)) {
      const box = { width: 8, height: 8 };
      const turn = `rotate(${-style.hatch[0]})`;
      const pattern = svg("pattern", { id, ...box, patternUnits: "userSpaceOnUse", patternTransform: turn }, hatches);
      if (style.fill) svg("rect", { ...box, fill: style.fill, "fill-opacity": style.tint }, pattern);
      const d = style.hatch.length > 1 ? "M0 4H8M4 0V8" : "M0 4H8";
      svg("path", { d, stroke: style.line, "stroke-width": 0.9, "stroke-opacity": 0.7 }, pattern);
    }
    return `url(#${id})`;
  }

  function addShape(shape) {
    const style = scene.styles[shape.style];
    const layer = (shape.area ? L.polygon : L.polyline)(shape.points, {
      renderer, className: style.name, smoothFactor: 0, // smoothing would cut the corners off a zone
      color: style.line, weight: style.weight, dashArray: style.dash, lineCap: "butt",
      fill: shape.area && paint(style) !== "none", fillColor: paint(style), fillOpacity: style.hatch ? 1 : style.tint,
    });
    layer.bindTooltip(element("div", "", null, shape.tip), { className: "of-shape", sticky: true, direction: "top", offset: [0, -8] });
    layer.addTo(drawn);
  }

  function symbol(mark) {
    const picture = svg("svg", { viewBox: "-24 -24 48 48", class: `symbol ${mark.kind}` });
    const shape = (tag, attributes) => svg(tag, attributes, picture);
    if (mark.kind === "antenna") {
      picture.classList.toggle("off", Boolean(mark.off));
      if (mark.bearing === null) shape("circle", { r: 8.5, class: "ring" });
      else shape("path", { d: "M-1.5 0V-13H-5L0 -23L5 -13H1.5V0Z", class: "arrow", transform: `rotate(${mark.bearing})` });
      shape("circle", { r: 5 });
      if (mark.colour) Object.assign(picture.style, { fill: mark.colour, stroke: "#1c262c" });
    } else if (mark.kind === "sign") {
      shape("path", { d: "M0 -8L8 6H-8Z", fill: mark.colour });
    } else if (mark.kind === "survey") {
      shape("path", { d: "M0 -7L7 0L0 7L-7 0Z" });
    } else if (mark.kind === "spot") {
      shape("path", { d: "M-12 0H-3M3 0H12M0 -12V-3M0 3V12" });
      shape("circle", { r: 7 });
    } else if (mark.kind === "origin") {
      shape("path", { d: "M-8 0H8M0 -8V8" });
    } else if (mark.kind === "place") {
      shape("rect", { x: -5, y: -5, width: 10, height: 10 });
    }
    return picture;
  }

  /* Where a label may stand, best first: behind an antenna, where its zone is smallest, then round to its sides. */
  function labelShifts(mark) {
    if (mark.kind === "surface") return mark.centred ? ["-50%, -50%", "-50%, 100%", "-50%, 250%", "-50%, -200%"] : ["0, -135%", "4px, 15%"];
    return [0, 45, -45, 90, -90, 120, -120].map((turn) => {
      const angle = (((mark.bearing ?? 0) + turn) * Math.PI) / 180;
      const [x, y] = [-Math.sin(angle), Math.cos(angle)];
      const [across, down] = [x, y].map((part) => part / Math.max(Math.abs(x), Math.abs(y)));
      return `calc(${across * 50 - 50}% + ${x * 9}px), calc(${down * 50 - 50}% + ${y * 9}px)`;
    });
  }

  function addMark(mark) {
    const body = element("div", "");
    body.appendChild(symbol(mark));
    if (mark.label) element("span", "label", body, mark.label).shifts = labelShifts(mark);
    const icon = L.divIcon({ html: body, className: `mark mark-${mark.kind}`, iconSize: [0, 0] });
    const marker = L.marker(mark.at, { icon, keyboard: false, bubblingMouseEvents: true, zIndexOffset: mark.kind === "spot" ? 1000 : 0 });
    if (mark.tip) marker.bindTooltip(element("div", "", null, mark.tip), { direction: "top", offset: [0, -10] });
    marker.addTo(drawn);
    if (mark.name) marks.set(`${mark.kind}s:${mark.name}`, { marker, bearing: mark.bearing });
  }

  /* Points on the screen along the barriers, as boxes of no size. */
  function barrierPoints() {
    return [...container.querySelectorAll("path.barrier, path.barrier-standing")].flatMap((path) => {
      const [length, toScreen] = [path.getTotalLength(), path.getScreenCTM()];
      const steps = Math.min(Math.ceil(length / 8), 200);
      return Array.from({ length: steps }, (_, step) => {
        const { x, y } = path.getPointAtLength((length * step) / steps).matrixTransform(toScreen);
        return new DOMRect(x, y);
      });
    });
  }

  /* A label that would cover an earlier one, or another's antenna or door, moves aside or waits for a closer zoom.
     It keeps off the barriers too, if it can. */
  function thinLabels() {
    const dots = [...container.querySelectorAll(".mark-antenna .symbol > :not(.turn, .grip), .mark-place rect")];
    const taken = dots.map((dot) => ({ box: dot.getBoundingClientRect(), owner: dot.closest(".mark") }));
    const labels = ["spot", "antenna", "place", "survey", "surface"].flatMap((kind) => [...container.querySelectorAll(`.mark-${kind} .label`)]);
    const fences = barrierPoints();
    for (const label of labels) {
      const owner = label.closest(".mark");
      const tries = [fences, []].flatMap((avoided) => label.shifts.map((shift) => [shift, avoided]));
      const placed = tries.some(([shift, avoided]) => {
        label.style.transform = `translate(${shift})`;
        const a = label.getBoundingClientRect();
        const covers = (b) => a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top < a.bottom - 2;
        const free = owner.matches(".mark-spot") || !(avoided.some(covers) || taken.some((other) => other.owner !== owner && covers(other.box)));
        return free && taken.push({ box: a, owner });
      });
      label.style.visibility = placed ? "" : "hidden";
    }
  }

  function addImage(image) {
    const options = { pane: "images", className: image.name, opacity: image.opacity };
    if (!image.matrix) return L.imageOverlay(image.url, image.bounds, options).addTo(images);
    const picture = svg("svg", { viewBox: "0 0 1000 1000", preserveAspectRatio: "none" });
    const href = new URL(image.url, location.href);
    svg("image", { href, width: image.size[0], height: image.size[1], transform: `matrix(${image.matrix})` }, picture);
    return L.svgOverlay(picture, image.bounds, options).addTo(images);
  }

  const legend = element("details", "", control("bottomright", "legend"));
  legend.open = container.clientWidth > 520;

  function drawLegend() {
    legend.replaceChildren();
    legend.parentNode.hidden = !scene.legend.length;
    element("summary", "", legend, scene.title);
    for (const entry of scene.legend) {
      const row = element("div", "entry", legend);
      if (entry.ramp) {
        row.className = "ramp";
        element("div", "", row, entry.text);
        for (const [text, colour] of entry.ramp) element("span", "", row, text).style.borderTopColor = colour;
        continue;
      }
      if (entry.kind) {
        row.appendChild(symbol({ bearing: 90, ...entry })).setAttribute("viewBox", entry.bearing ? "-6 -10 30 20" : "-16 -10 32 20");
      } else {
        const style = scene.styles[entry.style];
        const stroke = { stroke: style.line, "stroke-width": Math.min(style.weight, 3), "stroke-dasharray": style.dash || "none" };
        const swatch = svg("svg", { viewBox: "0 0 26 16" }, row);
        if (style.fill || style.hatch) svg("rect", { x: 1, y: 1, width: 24, height: 14, fill: paint(style), ...stroke }, swatch);
        else svg("path", { d: "M0 8H26", ...stroke }, swatch);
      }
      element("span", "", row, entry.text);
    }
  }

  function fit() {
    moved = false;
    if (!container.clientWidth) return; // hidden behind the 3D view
    // Beside the legend or above it, whichever shows the site larger.
    const paddingTopLeft = L.point(container.clientWidth > 520 ? 56 : 20, 100);
    const [beside, above] = [[legend.offsetWidth + 44, 40], [24, legend.offsetHeight + 50]];
    const zoom = (padding) => map.getBoundsZoom(scene.bounds, false, paddingTopLeft.add(padding));
    map.fitBounds(scene.bounds, { animate: false, paddingTopLeft, paddingBottomRight: zoom(beside) > zoom(above) ? beside : above });
    fittedLegend = legend.offsetHeight;
  }

  for (const event of ["pointerdown", "wheel", "keydown"]) container.addEventListener(event, () => (moved = true), true);
  map.on("zoomend", thinLabels);
  new ResizeObserver(() => {
    if (!container.clientWidth) return;
    map.invalidateSize({ pan: false });
    if (scene && !moved) fit();
    thinLabels();
  }).observe(container);

  const fitButton = button(control("topleft", "fit"), "", fit);
  fitButton.title = fitButton.ariaLabel = "Fit the site";
  svg("path", { d: "M1 6V1H6M10 1H15V6M15 10V15H10M6 15H1V10" }, svg("svg", { viewBox: "0 0 16 16" }, fitButton));
  const notice = element("div", "notice", container, "Loading the map…");
  const tools = mpezoneTools(map, { send, element, button });
  const editor = mpezoneEditor(map, { send, element, button, svg, tools, onIdle: drawIfDue });
  const paper = mpezonePaper(map);
  element("div", "cross", container);
  container.ariaLabel = "Site map. The Keys button lists its keys.";

  function click(latlng) {
    if (tools.active()) tools.addPoint(latlng);
    else send({ kind: "spot", points: [[latlng.lat, latlng.lng]] });
  }

  map.on("click", ({ latlng, containerPoint }) => scene && (tools.active() || !editor.click(containerPoint)) && click(latlng));
  container.addEventListener("pointerdown", () => container.classList.remove("by-keys"), true);
  container.addEventListener("keydown", (event) => {
    if (!["Shift", "Control", "Meta", "Alt"].includes(event.key) && !event.ctrlKey && !event.metaKey) container.classList.add("by-keys");
    if (scene && event.key === "Enter" && event.target === container) click(map.getCenter());
  }, true);

  /* Undo and redo work anywhere on the page but in a dialog, or in a field, which has its own. */
  function undoKey(event) {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !(key === "z" || key === "y") || editor.busy()) return;
    if (event.target.closest?.("input, textarea") || parent.document.querySelector("[role=dialog]")) return;
    event.preventDefault();
    send({ kind: key === "y" || event.shiftKey ? "redo" : "undo" });
  }
  for (const holder of [window, parent]) holder.addEventListener("keydown", undoKey);
  addEventListener("pagehide", () => parent.removeEventListener("keydown", undoKey));

  /* A scene from before the last gesture would make things jump back, so it is passed over. */
  function drawIfDue(again) {
    if (!editor.busy() && !unanswered.length && (again || latest !== scene)) draw(latest);
  }

  function draw(next) {
    const last = scene || {};
    scene = next;
    drawn.clearLayers();
    marks.clear();
    scene.shapes.forEach(addShape);
    scene.marks.forEach(addMark);
    if (JSON.stringify(last.images) !== JSON.stringify(scene.images)) {
      images.clearLayers();
      scene.images.forEach(addImage);
    }
    drawLegend();
    notice.textContent = scene.notice;
    tools.offer(scene);
    editor.show(scene, marks);
    const firstResult = scene.stamp && !last.stamp && !map.getBounds().contains(scene.bounds);
    if (last.framing !== scene.framing || (!moved && (firstResult || last.title !== scene.title || legend.offsetHeight > fittedLegend))) fit();
    paper.show(scene);
    thinLabels();
    container.dataset.drawn = Number(container.dataset.drawn || 0) + 1;
    container.dataset.stamp = scene.stamp;
    container.classList.remove("waiting", "stale");
  }

  return function show(next) {
    const restarted = latest && latest.session !== next.session; // the server has lost whatever was on its way
    unanswered = restarted ? [] : unanswered.filter((event) => event.number > next.answered);
    latest = next;
    drawIfDue();
  };
}
