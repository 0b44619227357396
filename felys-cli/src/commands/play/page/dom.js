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

// The first index below `length` at which `test` fails, where it holds up to some index and never after.
export function bisect(length, test) {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

// What a message quotes is in backticks, or in double quotes if it has a backtick itself.
const QUOTED = /(?<![\w"`])(?:`([^`]+)`|"(?=[^"]*`)(.+?)"(?![^\s,.:;)]))/;

// The pieces of a message, with those that it quotes set as code.
export const withCode = (message) =>
  message.split(QUOTED).flatMap((piece, index) => (!piece ? [] : index % 3 ? make("code", "", piece) : piece));

export const count = (number, noun, plural = `${noun}s`) => `${number.toLocaleString("en")} ${number === 1 ? noun : plural}`;
