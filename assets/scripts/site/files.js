// The recorded files (components/publishing/site/packing.py), each fetched once.

const MOST_KEPT = 80;
const fetched = new Map();

export class Offline extends Error {}
export class Missing extends Error {}

// A browser reports any fault of the network as a TypeError.
function explain(error) {
  throw error instanceof TypeError ? new Offline() : new Missing();
}

export function file(name) {
  if (!fetched.has(name)) {
    const content = window.unpack(name).then(JSON.parse).catch(explain);
    content.catch(() => fetched.delete(name));
    fetched.set(name, content);
    if (fetched.size > MOST_KEPT) fetched.delete(fetched.keys().next().value);
  }
  return fetched.get(name);
}

// Its parts are shared with other replies, so only the reply and its layouts may be changed.
export async function replyIn(name, row) {
  const { parts, replies } = await file(name);
  const whole = (numbers) => Object.fromEntries(Object.entries(numbers).map(([key, number]) => [key, parts[number]]));
  const trace = ({ look, ...points }) => ({ ...parts[look], ...whole(points) });
  const { figures, ...others } = replies[row];
  const drawn = Object.entries(figures).map(([method, [layout, ...traces]]) => [method, { layout: { ...parts[layout] }, data: traces.map(trace) }]);
  return { ...whole(others), figures: Object.fromEntries(drawn) };
}
