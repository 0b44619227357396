// Answers questions about JavaScript texts with acorn, which NODE_PATH must lead to.
//
// Standard input holds the texts, each after a line with its length in bytes. Each gets one line of answer.
//
// verdicts  An empty line, or the messages with which acorn rejects the text as a module and as a script.
// outlines  The statements, patterns and compound expressions as `Type start end`, with commas between them.
//           Offsets count UTF-16 units. A rejected text gets an empty line.
// bindings  A hash of the tree, in which each variable has a number in place of its name, as eslint-scope binds them.

const { createHash } = require('node:crypto');
const { readFileSync } = require('node:fs');
const { parse } = require('acorn');
const { analyze } = require('eslint-scope');

const OUTLINED = /(Statement|Declaration|Pattern|Expression|Element)$|^TemplateLiteral$/;
const NOT_OUTLINED = new Set(['ChainExpression', 'TemplateElement']);

function* texts() {
  const input = readFileSync(0);
  for (let at = 0; at < input.length; ) {
    const start = input.indexOf('\n', at) + 1;
    at = start + Number(input.toString('utf8', at, start));
    yield input.toString('utf8', start, at);
  }
}

function read(text) {
  const errors = [];
  // Where both readings hold, the grammar takes `await (a)` as a module does, and `<!--` as a script does.
  for (const sourceType of text.includes('<!--') ? ['script', 'module'] : ['module', 'script']) {
    try {
      return { tree: parse(text, { ecmaVersion: 'latest', sourceType, ranges: true }), errors: [] };
    } catch (error) {
      errors.push(error);
    }
  }
  return { errors };
}

/** The reading that got further goes first. */
function verdict(text) {
  const { errors } = read(text);
  errors.sort((a, b) => b.raisedAt - a.raisedAt);
  return errors.map((error) => JSON.stringify(error.message)).join(' ');
}

function outline(text) {
  const [found, pending] = [[], [read(text).tree]];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value !== 'object' || value === null) continue;
    // acorn has a function inside each method, from its parameters on.
    const isInsideMethod = value.type === 'FunctionExpression' && text[value.start] === '(';
    if (value.regex || (OUTLINED.test(value.type) && !NOT_OUTLINED.has(value.type) && !isInsideMethod)) {
      found.push(`${value.type} ${value.start} ${value.end}`);
    }
    for (const key in value) pending.push(value[key]);
  }
  return found.join(',');
}

function bindings(text) {
  const [{ tree }, numbers] = [read(text), new Map()];
  if (!tree) return '';
  const options = { ecmaVersion: 2025, sourceType: 'module', ignoreEval: true, fallback: 'iteration' };
  analyze(tree, options).scopes.flatMap((scope) => scope.variables).forEach((variable, number) => {
    const uses = variable.references.map((reference) => reference.identifier);
    if (variable.identifiers.length > 0) [...variable.identifiers, ...uses].forEach((name) => numbers.set(name, number));
  });
  function plain(key, value) {
    // acorn checks labels itself, and a rename in one file may change what that exports.
    if (['start', 'end', 'range', 'label', 'exported'].includes(key) || typeof value === 'bigint') return undefined;
    return ['imported', 'key'].includes(key) && !this.computed ? value : (numbers.get(value) ?? value);
  }
  return createHash('sha1').update(JSON.stringify(tree, plain)).digest('hex');
}

const answer = { verdicts: verdict, outlines: outline, bindings }[process.argv[2]];
process.stdout.write([...texts()].map((text) => answer(text) + '\n').join(''));
