import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import ts from 'typescript';

const pathOf = (name) => fileURLToPath(new URL(`fixtures/${name}.ts`, import.meta.url));

describe("the SDK's types", () => {
  let program;
  before(() => {
    program = ts.createProgram(['misuse', 'calls'].map(pathOf), {
      strict: true,
      noEmit: true,
      module: ts.ModuleKind.NodeNext,
      customConditions: ['portcullis-source'],
      allowImportingTsExtensions: true,
      lib: ['lib.es2024.d.ts'],
      types: [],
    });
  });

  function expectRefusals(name, count) {
    const file = program.getSourceFile(pathOf(name));
    const refused = program
      .getSemanticDiagnostics(file)
      .map(({ start }) => file.getLineAndCharacterOfPosition(start).line);
    const marked = readFileSync(pathOf(name), 'utf8')
      .split('\n')
      .flatMap((line, index) => (line.endsWith('// refused') ? [index] : []));
    expect(marked).to.have.length(count);
    expect(refused).to.deep.equal(marked);
  }

  it('refuse a Port for a Channel, a right or limit of another kind, and a write in a query', () => {
    expectRefusals('misuse', 4);
  });

  it('check the method, argument and result of a call by a typed name, and leave other calls open', () => {
    expectRefusals('pool', 0);
    expectRefusals('calls', 18);
  });
});
