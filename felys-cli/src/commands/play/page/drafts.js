// Keeps edits over a reload. A tab's own copy comes first, so that two tabs do not overwrite each other.

const STORES = ["sessionStorage", "localStorage"];

// The value kept for this tab, or else for the browser.
export function recall(key, stores = STORES) {
  for (const store of stores) {
    try {
      const kept = window[store].getItem(key);
      if (kept !== null) return JSON.parse(kept);
    } catch {
      // Storage is switched off. `keep` reports that once there is something to lose.
    }
  }
  return null;
}

// Returns whether the value will survive a reload.
export function keep(key, value, stores = STORES) {
  const kept = stores.map((store) => {
    try {
      window[store].setItem(key, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  });
  return kept[0];
}

export const THIS_TAB = STORES.slice(0, 1);
