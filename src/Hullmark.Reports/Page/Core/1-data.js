"use strict";

/** The page's JSON object, with each packed matrix turned into a list of rows. ReportJson.cs describes the packing. */
async function loadData() {
  const pending = [];
  const data = JSON.parse(document.getElementById("data").textContent, (_, value) => {
    if (typeof value?.packed !== "string") return value;
    const rows = [];
    pending.push(unpack(value, rows));
    return rows;
  });
  await Promise.all(pending);
  return data;
}

async function unpack({ rows, periods, packed }, into) {
  const bytes = rows * periods > 0 ? await inflate(packed) : [];
  const above = new Float64Array(periods);
  for (let row = 0, at = 0; row < rows; row++) {
    const values = new Float64Array(periods);
    for (let period = 0; period < periods; period++) {
      let code = 0;
      for (let weight = 1, more = true; more; weight *= 128) {
        more = bytes[at] >= 128;
        code += (bytes[at++] & 127) * weight;
      }
      above[period] += code % 2 ? (code - 1) / 2 : -code / 2;
      values[period] = code ? above[period] / 1000 : NaN;
    }
    into.push(values);
  }
}

async function inflate(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Uint8Array(await new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"))).arrayBuffer());
}

const range = count => Array.from({ length: count }, (_, index) => index);
const sum = values => values.reduce((total, value) => total + value, 0);
const highest = values => values.reduce((a, b) => (b > a ? b : a), -Infinity);
const lowest = values => values.reduce((a, b) => (b < a ? b : a), Infinity);

/** At most so many items, evenly spaced, with the first and the last. */
const spread = (items, most) => (items.length <= most ? items : range(most).map(index => items[Math.round((index * (items.length - 1)) / (most - 1))]));

const numberFormat = options => {
  const format = new Intl.NumberFormat("en-US", { signDisplay: "negative", ...options });
  return value => (Number.isFinite(value) ? format.format(value) : "–");
};
const amount = numberFormat({ minimumFractionDigits: 2, maximumFractionDigits: 2 });
const plain = numberFormat({ maximumFractionDigits: 3 });
const compact = numberFormat({ notation: "compact", maximumSignificantDigits: 6 });
const percent = numberFormat({ style: "percent", maximumFractionDigits: 4 });
const counted = (count, one, many = one + "s") => `${plain(count)} ${count === 1 ? one : many}`;
