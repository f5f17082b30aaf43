"use strict";

const bytesOf = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));

// A function from metres east and north to the reading there, for a level that readings.py packed.
function unpackReadings(key, level) {
  const bytes = bytesOf(level.squares);
  const words = new DataView(bytes.buffer);
  const count = bytes.length / (3 + 2 * key.named);
  const starts = new Float64Array(count);
  const areas = [1];
  while (areas.length <= key.depth) areas.unshift(4 * areas[0]);
  for (let i = 1; i < count; i++) starts[i] = starts[i - 1] + areas[bytes[i - 1]];

  function squareAt(east, north) {
    let x = (east - level.corner[0]) / level.side;
    let y = (north - level.corner[1]) / level.side;
    if (!(x >= 0 && x <= 1 && y >= 0 && y <= 1)) return -1;
    let order = 0;
    for (let depth = 0; depth < key.depth; depth++) {
      const right = Number(x >= 0.5);
      const up = Number(y >= 0.5);
      order = 4 * order + right + 2 * up;
      x = 2 * x - right;
      y = 2 * y - up;
    }
    let low = 0;
    for (let high = count; high - low > 1; ) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= order) low = middle;
      else high = middle;
    }
    return low;
  }

  return (east, north) => {
    const square = squareAt(east, north);
    const codes = [1, 2].map((tier) => (square < 0 ? 0 : bytes[tier * count + square]));
    const sources = [];
    for (let rank = 0; rank < key.named && codes[0] > 0; rank++) {
      const word = words.getUint16(3 * count + 2 * (square * key.named + rank), true);
      const parts = word % (key.parts + 1);
      if (parts) sources.push({ names: key.sources[(word - parts) / (key.parts + 1)], share: parts / key.parts });
    }
    return {
      percents: codes.map((code) => (code < key.steps.length ? key.steps[code] : Infinity)),
      strengths: codes.map((code, tier) => key.strengths[level.limits][tier][code]),
      category: Math.max(...codes.map((code, tier) => key.categories[tier][code])),
      sources,
      beyond: square < 0,
    };
  };
}

// A function from metres east and north to what it takes to work there, for each tier: the sources to turn down, and
// the seconds that one may stay instead. It gives null where nothing within a step is over a limit.
function unpackPatches(key, level) {
  const bytes = bytesOf(level.patches);
  const words = new DataView(bytes.buffer);
  const tierBytes = 2 + key.sources.length;
  const starts = new Map();
  for (let start = 0; start < bytes.length; start += 8 + 2 * tierBytes) {
    starts.set(`${words.getUint32(start, true)},${words.getUint32(start + 4, true)}`, start + 8);
  }

  return (east, north) => {
    const patch = [east, north].map((metres, axis) => Math.floor((metres - level.corner[axis]) / level.patchSide));
    if (!starts.has(patch.join())) return null;
    return [0, 1].map((tier) => {
      const start = starts.get(patch.join()) + tier * tierBytes;
      const downs = key.sources.map(([operator, antenna], source) => {
        const step = bytes[start + 2 + source];
        return { operator, antenna, decibels: step === key.off ? Infinity : step };
      });
      return { seconds: words.getUint16(start, true), downs: downs.filter((down) => down.decibels > 0) };
    });
  };
}
