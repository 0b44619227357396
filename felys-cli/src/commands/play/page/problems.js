// The rows that list a text's problems.

import { make, withCode } from "./dom.js";

// A row for the problem, and one for each other place that it points at. A click gives `onPick` the row's span.
export function problemRows({ severity, code, message, label, help, notes, ...site }, onPick) {
  const row = (className, { place, span }, ...words) => {
    const button = make("button", className, make("b", "", place), make("span", "", ...words));
    return Object.assign(button, { title: code, onclick: () => span && onPick(span), ariaDisabled: String(!span) });
  };
  // Many labels only repeat a part of the message.
  const remarks = [label && !message.includes(label) && label, help].filter(Boolean);
  return [
    row(severity, site, ...withCode(message), ...remarks.map((remark) => make("small", "", ...withCode(remark)))),
    ...notes.map((note) => row(`${severity} note`, note, ...withCode(note.message))),
  ];
}
