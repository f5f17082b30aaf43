/* Selecting, dragging and turning what is on the map, by pointer and by keyboard. map/events.py takes the events.
   A gesture is previewed here, and sent once, when it ends. */
function mpezoneEditor(map, { send, element, button, svg, tools, onIdle }) {
  const NEAR_PX = 6;
  const LINE = { color: "#e8590c", weight: 2, interactive: false };
  const ARROWS = { ArrowUp: [0, 1], ArrowDown: [0, -1], ArrowLeft: [-1, 0], ArrowRight: [1, 0] };
  const container = map.getContainer();
  const handles = L.layerGroup().addTo(map);
  const bar = element("div", "hint selection", tools.box);
  const title = element("b", "", bar);
  const words = element("span", "", bar);
  button(bar, "Duplicate", () => act("duplicate"));
  button(bar, "Delete", () => act("delete"));
  let scene = null;
  let items = [];
  let selected = null;
  let corner = null; // the index of the selected corner
  let outline = null; // the selected shape's line
  let gesture = null; // a drag, or a key that is held
  let handled = false; // the click that ends a gesture is no click on the map

  const isShape = (item) => !["antennas", "places"].includes(item.row[0]);
  const named = (list) => list.map(({ row, name }) => ({ row, name }));
  const pixel = (point) => map.latLngToContainerPoint(point);
  const same = (a, b) => a[0] === b[0] && a[1] === b[1];
  const plus = ([lat, lon], [east, north]) => [lat + north * scene.degreesPerMetre[0], lon + east * scene.degreesPerMetre[1]];
  const metres = (from, to) => [(to.lng - from.lng) / scene.degreesPerMetre[1], (to.lat - from.lat) / scene.degreesPerMetre[0]];
  const length = (by) => `${(Math.hypot(...by) / (scene.units === "ft" ? 0.3048 : 1)).toFixed(1)} ${scene.units}`;
  const sides = ({ points, closed }) => points.slice(0, closed ? undefined : -1).map((from, at) => [from, points[(at + 1) % points.length]]);
  const sharingMount = (item) => items.filter((other) => other.marker && other.row[0] === item.row[0] && pixel(other.points[0]).distanceTo(pixel(item.points[0])) < 3);

  function act(kind) {
    send({ kind });
    if (kind === "delete") select(null);
    container.focus({ preventScroll: true });
  }

  function select(item) {
    [selected, corner] = [item, null];
    drawHandles();
  }

  function choose(item) {
    select(item);
    send(item ? { kind: "select", items: named([item]) } : { kind: "deselect" });
  }

  /* Of things that lie on one another, each click takes the next. */
  function chooseAmong(candidates) {
    choose(candidates[(candidates.indexOf(selected) + 1) % candidates.length]);
  }

  function preview(item) {
    if (item.marker) {
      item.marker.setLatLng(item.points[0]);
      for (const arrow of item.marker.getElement().querySelectorAll(".arrow")) arrow.setAttribute("transform", `rotate(${item.bearing ?? 0})`);
    }
    if (item === selected) outline?.setLatLngs(item.points);
  }

  /* Each of these returns a function that previews the change so far, and returns the event that makes it. */
  function shifting(list) {
    const starts = list.map((item) => item.points);
    return (by) => {
      list.forEach((item, at) => ((item.points = starts[at].map((point) => plus(point, by))), preview(item)));
      words.textContent = `moved ${length(by)}`;
      return { kind: "shift", by };
    };
  }

  function bending(item, at, isNew) {
    const start = [...item.points];
    if (isNew) start.splice(at + 1, 0, L.latLngBounds(sides(item)[at]).getCenter());
    const index = isNew ? at + 1 : at;
    const from = isNew ? [start[index].lat, start[index].lng] : start[index];
    return (by) => {
      item.points = start.map((point, each) => (each === index || same(point, from) ? plus(from, by) : point));
      preview(item);
      const beside = sides(item).filter((side) => side.includes(item.points[index]));
      words.textContent = `sides ${beside.map(([a, b]) => length(metres(L.latLng(a), L.latLng(b)))).join(" and ")}`;
      return { kind: isNew ? "add-corner" : "corner", corner: at, by };
    };
  }

  function turning(list) {
    return (bearing) => {
      const azimuth = ((Math.round(bearing) % 360) + 360) % 360;
      list.forEach((item) => ((item.bearing = azimuth), preview(item)));
      words.textContent = `azimuth ${azimuth}°`;
      return { kind: "turn", azimuth };
    };
  }

  function finish() {
    const ended = gesture;
    gesture = null;
    container.classList.remove("dragging");
    if (ended?.event) send(ended.event);
    drawHandles();
    onIdle();
  }

  /* `begin` returns the items that are dragged, and a function from the pointer's way and position to the event. */
  function draggable(node, begin, click) {
    node.addEventListener("pointerdown", (down) => {
      if (tools.active() || down.button || gesture) return;
      handled = true;
      map.dragging.disable();
      container.focus({ preventScroll: true });
      const from = map.mouseEventToLatLng(down);
      const mine = (gesture = { event: null });
      const over = new AbortController();
      let list, follow;
      document.addEventListener("pointermove", (move) => {
        if (gesture !== mine || (!follow && Math.hypot(move.clientX - down.clientX, move.clientY - down.clientY) < 4)) return;
        if (!follow) {
          [list, follow] = begin(down.shiftKey);
          if (list[0] !== selected) select(list[0]);
          container.classList.add("dragging");
        }
        mine.event = { ...follow(metres(from, map.mouseEventToLatLng(move)), map.mouseEventToContainerPoint(move)), items: named(list) };
      }, over);
      for (const name of ["pointerup", "pointercancel"]) {
        document.addEventListener(name, () => {
          over.abort();
          map.dragging.enable();
          if (gesture !== mine) return;
          if (!follow && name === "pointerup") click();
          finish();
        }, over);
      }
    });
  }

  function handle(point, className, begin, click = () => {}) {
    const icon = L.divIcon({ className: `handle ${className}`, iconSize: [14, 14] });
    const node = L.marker(point, { icon, keyboard: false, zIndexOffset: -500 }).addTo(handles).getElement();
    draggable(node, () => [[selected], begin()], click);
    return node;
  }

  function removeCorner(at) {
    corner = null;
    send({ kind: "remove-corner", corner: at });
  }

  function drawHandles() {
    const item = selected;
    handles.clearLayers();
    outline = null;
    bar.hidden = !item;
    for (const each of items) {
      each.marker?.setZIndexOffset(each === item ? 500 : 0).getElement().classList.toggle("selected", each === item);
      // With an error in the site there are no other outlines, and one must see a shape to put it right.
      if (!scene.stamp && isShape(each)) (each.closed ? L.polygon : L.polyline)(each.points, { ...LINE, color: "#46545c", weight: 1, fill: false }).addTo(handles);
    }
    if (!item) return;
    title.textContent = item.title;
    words.textContent = isShape(item) ? "Drag a corner, or the middle to move it all." : item.row[0] === "antennas" ? "Drag it to move it, or its arrow to turn it." : "Drag it to move it.";
    if (!isShape(item)) return;
    outline = (item.closed ? L.polygon : L.polyline)(item.points, { ...LINE, fill: false }).addTo(handles);
    sides(item).forEach(([a, b], at) => {
      if (pixel(a).distanceTo(pixel(b)) > 50) handle(L.latLngBounds(a, b).getCenter(), "between", () => bending(item, at, true)).title = "Drag to add a corner";
    });
    item.points.forEach((point, at) => {
      const node = handle(point, at === corner ? "corner chosen" : "corner", () => bending(item, at, false), () => (corner = at));
      node.title = "Drag to move this corner. Click it and press Delete to remove it.";
    });
    const middle = pixel(L.latLngBounds(item.points).getCenter()).add([0, item.points.length === 2 ? 22 : 0]);
    handle(map.containerPointToLatLng(middle), "whole", () => shifting([item])).title = "Drag to move it all";
  }

  function makeGrips(item) {
    const picture = item.marker.getElement().querySelector("svg");
    // Shift takes along the antennas on the same mount, or in a turn those that point the same way too.
    const withOthers = (first, all, alike = () => true) => [first, ...(all ? sharingMount(first).filter((other) => other !== first && alike(other)) : [])];
    if (item.row[0] === "antennas") {
      const arrow = svg("g", { class: item.bearing === null ? "arrow turn none" : "arrow turn", transform: `rotate(${item.bearing ?? 0})` }, picture);
      svg("path", { class: "grip", d: "M-6 -9V-25H6V-9Z" }, arrow);
      svg("path", { class: "stalk", d: "M0 -23V-38" }, arrow);
      svg("circle", { class: "knob", cy: -44, r: 6 }, arrow);
      draggable(arrow, (all) => {
        const list = withOthers(item, all, (other) => other.bearing === item.bearing);
        const turn = turning(list);
        return [list, (_, at) => turn((Math.atan2(at.x - pixel(item.points[0]).x, pixel(item.points[0]).y - at.y) * 180) / Math.PI)];
      }, () => chooseAmong(sharingMount(item).filter((other) => other.bearing === item.bearing)));
    }
    draggable(svg("circle", { class: "grip move", r: 9 }, picture), (all) => {
      const list = withOthers(item, all);
      return [list, shifting(list)];
    }, () => chooseAmong(sharingMount(item)));
  }

  function shapesAt(at) {
    const near = ([a, b]) => L.LineUtil.pointToSegmentDistance(at, pixel(a), pixel(b)) < NEAR_PX;
    return items.filter((item) => isShape(item) && sides(item).some(near));
  }

  /* A key that is held makes one step, which is sent when it is let go. */
  function hold(kind, begin, advance) {
    if (gesture && gesture.kind !== kind) finish();
    gesture ??= { kind, ...begin() };
    gesture.event = gesture.follow((gesture.amount = advance(gesture.amount)));
  }

  function keyDown(event) {
    const key = event.key.toLowerCase();
    if (gesture && !gesture.kind) {
      if (key !== "escape") return false;
      gesture = null;
      container.classList.remove("dragging");
      return onIdle(true), true;
    }
    if (key === "n" || key === "p") {
      if (!items.length) return false;
      const at = selected ? items.indexOf(selected) + (key === "n" ? 1 : -1) : key === "n" ? 0 : -1;
      choose(items.at(at % items.length));
      map.panInside(selected.points[0], { padding: [60, 100], animate: false });
    } else if (!selected) {
      return false;
    } else if (ARROWS[event.key]) {
      const step = (scene.units === "ft" ? 0.1524 : 0.1) * (event.shiftKey ? 10 : 1);
      const begin = () => ({ amount: [0, 0], follow: corner === null ? shifting([selected]) : bending(selected, corner, false) });
      hold("move", begin, (by) => by.map((part, axis) => part + step * ARROWS[event.key][axis]));
    } else if ((key === "l" || key === "r") && selected.row[0] === "antennas") {
      const step = (key === "r" ? 1 : -1) * (event.shiftKey ? 1 : 5);
      hold("turn", () => ({ amount: selected.bearing ?? 0, follow: turning([selected]) }), (bearing) => bearing + step);
    } else if (key === "c" && isShape(selected)) {
      corner = corner === selected.points.length - 1 ? null : (corner ?? -1) + 1;
      drawHandles();
    } else if (key === "a" && corner !== null && corner < sides(selected).length) {
      send(bending(selected, corner++, true)([0, 0]));
      drawHandles();
    } else if (key === "d") {
      if (!event.repeat) act("duplicate");
    } else if (key === "delete" || key === "backspace") {
      if (!event.repeat) corner === null ? act("delete") : removeCorner(corner);
    } else if (key === "escape") {
      choose(null);
    } else {
      return false;
    }
    return true;
  }

  container.addEventListener("keydown", (event) => {
    if (!scene || event.target !== container || tools.active() || event.ctrlKey || event.metaKey || event.altKey) return;
    if (keyDown(event)) L.DomEvent.stop(event);
  });
  for (const name of ["keyup", "blur"]) container.addEventListener(name, () => gesture?.kind && finish());
  container.addEventListener("pointerdown", () => (handled = false), true);
  map.on("mousemove", ({ containerPoint }) => container.classList.toggle("on-edge", !gesture && shapesAt(containerPoint).length > 0));
  map.on("zoomend", () => scene && !gesture && drawHandles());
  bar.hidden = true;

  return {
    busy: () => Boolean(gesture),

    /* Take a click on the map if it ends a gesture or lies on a shape's edge, and say whether it was taken. */
    click(at) {
      const shapes = handled ? [] : shapesAt(at);
      if (shapes.length) chooseAmong(shapes);
      return handled || shapes.length > 0;
    },

    /* `marks` holds the antennas and places that are drawn, by kind and name. One that is hidden cannot be selected. */
    show(next, marks) {
      const earlier = selected;
      scene = next;
      items = scene.items.map((item) => ({ ...item, ...marks.get(`${item.row[0]}:${item.name}`) })).filter((item) => isShape(item) || item.marker);
      items.filter((item) => item.marker).forEach(makeGrips);
      selected = items.find((item) => scene.selected && same(item.row, scene.selected)) ?? null;
      if (!(selected && earlier && same(selected.row, earlier.row) && corner < selected.points.length)) corner = null;
      drawHandles();
    },
  };
}
