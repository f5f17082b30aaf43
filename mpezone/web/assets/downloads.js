/* Saves each parcel from widgets/downloads.py once, and tells the server which have arrived. */
export default function ({ data, setStateValue }) {
  const saved = (window.mpezoneSaved ??= new Set());
  const fresh = data.parcels.filter((parcel) => !saved.has(parcel.id));
  for (const parcel of fresh) {
    saved.add(parcel.id);
    const text = atob(parcel.content);
    const bytes = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
    const href = URL.createObjectURL(new Blob([bytes], { type: parcel.mime }));
    Object.assign(document.createElement("a"), { href, download: parcel.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 600_000); // long enough for a Save as dialog
  }
  if (fresh.length) setStateValue("arrived", [...saved]);
}
