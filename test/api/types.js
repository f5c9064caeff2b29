// What the entry points export, as one fact a line. An addition makes new lines and changes none, and a type that is
// not exported shows only as its structure, so renaming or moving it changes nothing.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

const ROOT = join(import.meta.dirname, '..', '..');
const { Optional, Alias, Type, Value } = ts.SymbolFlags;
const WHOLE = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;

const declarationOf = (symbol) => symbol?.declarations?.[0];
const isForeign = (symbol) =>
  declarationOf(symbol)?.getSourceFile().fileName.includes('/node_modules/') ?? false;

function isHidden(declaration) {
  if (declaration === undefined) return false;
  const isPrivate =
    ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier;
  const isInternal = ts.getJSDocTags(declaration).some(({ tagName }) => tagName.text === 'internal');
  return Boolean(isPrivate || isInternal || (declaration.name && ts.isPrivateIdentifier(declaration.name)));
}

function listExports(checker, entries) {
  return entries.flatMap(([entry, file]) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(file)).map((exported) => {
      const symbol = exported.flags & Alias ? checker.getAliasedSymbol(exported) : exported;
      const isValue =
        symbol.flags & Value && !ts.isTypeOnlyImportOrExportDeclaration(declarationOf(exported));
      return { name: `${entry}.${exported.name}`, symbol, isValue, isType: symbol.flags & Type };
    }),
  );
}

class Surface {
  facts = new Set();
  #checker;
  /** The first public name of each export. */
  #names = new Map();
  /** The exported types that programs give to the package, and those that it hands to them. */
  #given = new Set();
  #handed = new Set();
  /** The places of the types that are being described. */
  #open = new Map();

  constructor(checker, entries) {
    this.#checker = checker;
    const all = listExports(checker, entries);
    for (const { name, symbol } of all) if (!this.#names.has(symbol)) this.#names.set(symbol, name);
    for (const { name, symbol, isValue, isType } of all) {
      if (this.#names.get(symbol) !== name) this.facts.add(`${name}: ${this.#names.get(symbol)}`);
      else if (isValue)
        this.#structure(checker.getTypeOfSymbol(symbol), isType ? `${name} class` : name, false);
      if (isValue && isType) this.#reach(symbol, false);
    }
    // These walks only find the direction in which each type travels.
    const ofValues = new Set(this.facts);
    for (let size = -1; size < this.#given.size + this.#handed.size;) {
      size = this.#given.size + this.#handed.size;
      for (const symbol of this.#given) this.#declaration(symbol, true);
      for (const symbol of this.#handed) this.#declaration(symbol, false);
    }
    this.facts = ofValues;
    const onlyGiven = this.#given.difference(this.#handed);
    for (const { symbol, isType } of all) if (isType) this.#declaration(symbol, onlyGiven.has(symbol));
  }

  #reach(symbol, isGiven) {
    (isGiven ? this.#given : this.#handed).add(symbol);
  }

  #declaration(symbol, isGiven) {
    const [type, name] = [this.#checker.getDeclaredTypeOfSymbol(symbol), this.#names.get(symbol)];
    if (isTaggedString(type)) this.#describe(type, name, isGiven);
    else this.#structure(type, name, isGiven);
  }

  /** `isGiven` is true where a program supplies the value. There, one more required part would break it. */
  #describe(type, place, isGiven) {
    const checker = this.#checker;
    if (isTaggedString(type)) return void this.facts.add(`${place}: string`);
    const symbol = this.#names.has(type.aliasSymbol) ? type.aliasSymbol : type.symbol;
    const isReference = type.objectFlags & ts.ObjectFlags.Reference;
    const isList = checker.isArrayLikeType(type) && isReference;
    const isPublic = this.#names.has(symbol) && symbol.flags & Type;
    if (!isPublic && !isList && !(isForeign(symbol) && !symbol.name.startsWith('__'))) {
      return this.#structure(type, place, isGiven);
    }
    const name = isPublic ? this.#names.get(symbol) : (symbol?.name ?? 'tuple');
    this.facts.add(`${place}: ${name}`);
    const parameters =
      symbol && symbol === type.aliasSymbol
        ? type.aliasTypeArguments
        : isReference && checker.getTypeArguments(type);
    if (!/^(Uint8Array|Buffer)$/.test(name))
      [...(parameters || [])].forEach((each, index) => this.#describe(each, `${place}<${index}>`, isGiven));
    // A program can only give back an instance that it was handed, so a class's methods keep their direction.
    if (isPublic) this.#reach(symbol, isGiven && !(symbol.flags & ts.SymbolFlags.Class));
  }

  #structure(type, place, isGiven) {
    if (this.#open.has(type)) return void this.facts.add(`${place}: as ${this.#open.get(type)}`);
    this.#open.set(type, place);
    if (type.flags & ts.TypeFlags.Object || (type.isIntersection() && !isGeneric(type))) {
      this.#members(type, place, isGiven);
    } else if (type.isUnionOrIntersection()) {
      for (const each of type.types) this.#describe(each, place, isGiven);
    } else if (type.isTypeParameter()) {
      this.facts.add(`${place}: a type parameter`);
      const constraint = this.#checker.getBaseConstraintOfType(type);
      if (constraint !== undefined) this.#describe(constraint, `${place} extends`, isGiven);
    } else if (!(type.flags & ts.TypeFlags.Undefined && place.endsWith('?'))) {
      this.facts.add(`${place}: ${this.#checker.typeToString(type, undefined, WHOLE)}`);
    }
    this.#open.delete(type);
  }

  #members(type, place, isGiven) {
    const checker = this.#checker;
    const members = type
      .getProperties()
      .filter(
        (member) => member.name !== 'prototype' && !isForeign(member) && !isHidden(declarationOf(member)),
      );
    const required = members.filter(({ flags }) => !(flags & Optional)).map(({ name }) => name);
    if (isGiven && members.length > 0)
      this.facts.add(`${place} needs: ${required.sort().join(', ') || 'nothing'}`);
    for (const member of members) {
      const name = member.name.replace(/^__@(\w+)@\d+$/, '[Symbol.$1]');
      this.#describe(
        checker.getTypeOfSymbol(member),
        `${place}.${name}${member.flags & Optional ? '?' : ''}`,
        isGiven,
      );
    }
    for (const { type: item } of checker.getIndexInfosOfType(type))
      this.#describe(item, `${place}[key]`, isGiven);
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      if (isHidden(signature.declaration)) continue;
      if (!isGiven) this.facts.add(`${place}() needs: ${signature.minArgumentCount} arguments`);
      signature.parameters.forEach((parameter, index) =>
        this.#describe(checker.getTypeOfSymbol(parameter), `${place}(${index})`, !isGiven),
      );
      this.#describe(signature.getReturnType(), `${place}()`, isGiven);
    }
  }
}

/** Any string is one, since its tags are optional. */
function isTaggedString(type) {
  const isTag = (part) =>
    part.flags & ts.TypeFlags.Object && part.getProperties().every(({ flags }) => flags & Optional);
  const others = type.isIntersection() ? type.types.filter((part) => !isTag(part)) : [];
  return others.length === 1 && Boolean(others[0].flags & ts.TypeFlags.String);
}

function isGeneric({ types }) {
  return types.some(({ flags }) => flags & ts.TypeFlags.Instantiable);
}

/** `entries` gives the file of each name. */
export function factsOfFiles(entries, options) {
  const program = ts.createProgram(Object.values(entries), options);
  const files = Object.entries(entries).map(([name, path]) => [name, program.getSourceFile(path)]);
  return [...new Surface(program.getTypeChecker(), files).facts];
}

export function factsOfExports() {
  const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const entries = Object.entries(exports)
    .filter(([, targets]) => typeof targets === 'object')
    .map(([path, targets]) => [path.slice(2) || 'portcullis', join(ROOT, targets['portcullis-source'])]);
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT);
  return factsOfFiles(Object.fromEntries(entries), options);
}
