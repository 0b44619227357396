// Keeps a workspace's edits in the browser. All tabs share one draft: each writes only the part that was edited in it,
// and takes up what the others write.
//
// Storage holds records of parts. The grammar and the query are in the grammar's record, so that they are there with
// any input. Release 0.2 kept all four parts in one record, under the workspace's `id`, with a copy for each tab.

const OWNERS = { grammar: "grammar", query: "grammar", input: "input", start: "input" };

// The parts that the browser refused to store, which last only as long as the page.
const refused = new Map();

export const hasUnsaved = () => [...refused.values()].some((value) => value !== undefined);

// A record's address is the name of a store, and a key.
function record([store, key]) {
  try {
    const kept = JSON.parse(window[store].getItem(key));
    return { ...kept, query: kept?.query || undefined, start: kept?.start || undefined };
  } catch {
    // Storage is switched off, which matters only once there is something to write.
    return {};
  }
}

function read(address, part) {
  const name = `${part} ${address}`;
  return refused.has(name) ? refused.get(name) : record(address)[part];
}

// Returns whether the part was stored.
function write(address, part, value) {
  const [[store, key], name] = [address, `${part} ${address}`];
  try {
    const json = JSON.stringify({ ...record(address), [part]: value });
    if (json === "{}") window[store].removeItem(key);
    else window[store].setItem(key, json);
    refused.delete(name);
  } catch {
    refused.set(name, value);
  }
  return !refused.has(name);
}

// Moves a part towards the last of these records, but never over a different text. Returns where it is to be kept.
function migrate(part, [here, next, ...rest]) {
  if (!next) return here;
  const [value, other] = [here, next].map((address) => read(address, part));
  if (value !== undefined) {
    if (other !== undefined && other !== value) return here;
    if (write(next, part, value)) write(here, part, undefined);
  }
  return migrate(part, [next, ...rest]);
}

export class Draft {
  #addresses = {};

  constructor({ id, keys }) {
    for (const [part, owner] of Object.entries(OWNERS)) {
      const shared = [...new Set([id, keys.input, keys[owner]])].map((key) => ["localStorage", key]);
      this.#addresses[part] = migrate(part, [["sessionStorage", id], ...shared]);
    }
  }

  // Whether some part is this tab's alone, and so would go when the tab is closed.
  get isPrivate() {
    return Object.entries(this.#addresses).some(([part, [store]]) => store === "sessionStorage" && this.get(part) !== undefined);
  }

  // A part that has not been edited is `undefined`.
  get(part) {
    return read(this.#addresses[part], part);
  }

  set(part, value) {
    write(this.#addresses[part], part, value);
  }
}
