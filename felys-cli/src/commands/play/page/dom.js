// Small helpers. Text from a user enters the page only as text nodes.

export const find = (selector) => document.querySelector(selector);

export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

export async function ask(path, question) {
  // Half of a surrogate pair, which is not valid in JSON for the server, becomes U+FFFD.
  const whole = (_, value) => (typeof value === "string" ? (value.toWellFormed?.() ?? value) : value);
  const options = question && { method: "POST", body: JSON.stringify(question, whole) };
  const response = await fetch(path, options).catch(() => {
    throw new Error("felys play does not answer. What you type is kept: start it again, and go on.");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

// Runs a task one call at a time. Calls that come meanwhile make one more run, which sees the latest state.
export function coalesced(task, onError) {
  let [running, due] = [false, false];
  return async () => {
    due = true;
    if (running) return;
    running = true;
    while (due) {
      due = false;
      await task().catch(onError);
    }
    running = false;
  };
}

export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
