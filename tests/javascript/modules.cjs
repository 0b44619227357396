// Prints how the names in a folder of modules are bound, with acorn and eslint-scope, which NODE_PATH must lead to.
//
// There is a line for each variable, imported name and member of a namespace. A variable is its file and its number
// there, so the lines stay the same through any sound rename.

const { readdirSync, readFileSync } = require('node:fs');
const { dirname, join, relative } = require('node:path');
const { parse } = require('acorn');
const { analyze } = require('eslint-scope');

const folder = process.argv[2];
const modules = new Map();
const text = (name) => name.name ?? name.value;

function* nodes(tree) {
  for (const pending = [tree]; pending.length > 0; ) {
    const node = pending.pop();
    yield node;
    pending.push(...Object.values(node).flat().filter((child) => child?.type));
  }
}

function load(path) {
  const tree = parse(readFileSync(path, 'utf8'), { ecmaVersion: 2025, sourceType: 'module', ranges: true });
  const scopes = analyze(tree, { ecmaVersion: 2025, sourceType: 'module', ignoreEval: true, fallback: 'iteration' });
  const variables = scopes.scopes.flatMap((scope) => scope.variables);
  const top = scopes.scopes.find((scope) => scope.type === 'module').set;
  const module = { path, tree, variables, exports: new Map(), stars: [] };
  const own = (name) => () => value(module, top.get(name));
  for (const node of tree.body) {
    if (node.type === 'ExportAllDeclaration' && !node.exported) module.stars.push(node.source);
    else if (node.type === 'ExportAllDeclaration') module.exports.set(text(node.exported), () => at(module, node.source));
    else if (node.type === 'ExportDefaultDeclaration') module.exports.set('default', () => `default of ${name(module)}`);
    else if (node.type === 'ExportNamedDeclaration') {
      const declared = node.declaration ? scopes.getDeclaredVariables(node.declaration) : [];
      for (const { name } of declared.filter((variable) => top.get(variable.name) === variable)) module.exports.set(name, own(name));
      for (const { local, exported } of node.specifiers) {
        module.exports.set(text(exported), node.source ? () => member(at(module, node.source), text(local)) : own(local.name));
      }
    }
  }
  modules.set(path, module);
}

const name = (module) => relative(folder, module.path);

/** A module, or a text for one that is not in the folder. */
function at(from, source) {
  const path = join(dirname(from.path), source.value);
  const found = [path, `${path}.js`, join(path, 'index.js')].find((file) => modules.has(file));
  return source.value.startsWith('.') && found ? modules.get(found) : source.value;
}

function member(module, key, seen = new Set()) {
  if (typeof module === 'string') return `${key} of ${module}`;
  if (module.exports.has(key)) return module.exports.get(key)();
  const others = module.stars.map((source) => at(module, source)).filter((it) => it.path && !seen.has(it) && seen.add(it));
  return others.map((other) => member(other, key, seen)).find(Boolean);
}

function value(module, variable) {
  const { type, node, parent } = variable?.defs[0] ?? {};
  if (type !== 'ImportBinding') return variable && `${name(module)} ${module.variables.indexOf(variable)}`;
  const source = at(module, parent.source);
  return node.type === 'ImportNamespaceSpecifier' ? source : member(source, node.imported ? text(node.imported) : 'default');
}

const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.js')).sort();
files.forEach((file) => load(join(folder, file)));
const lines = [];
for (const module of modules.values()) {
  const show = (what, found) => lines.push(`${name(module)}: ${what} ${found?.path ? name(found) : found}`);
  const values = new Map();
  for (const variable of module.variables) {
    const found = value(module, variable);
    show(`${variable.references.length} uses of`, found);
    variable.references.forEach(({ identifier }) => values.set(identifier, found));
  }
  for (const node of [...nodes(module.tree)].reverse()) {
    if (node.type === 'MemberExpression' && !node.computed && values.get(node.object)?.path) {
      values.set(node, member(values.get(node.object), node.property.name));
      show('member', values.get(node));
    }
  }
  module.exports.forEach((find) => show('export', find()));
}
console.log(lines.join('\n'));
