import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';
import noImportCircles from './scripts/no-import-circles.js';

// A runtime folder may import only from those before it.
const LAYERS = [
  'codec',
  'store',
  'sandbox',
  'capability',
  'ibc',
  'clients',
  'chain',
  'node',
  'kits',
  'explorer',
  'cli',
];
// IBC knows nothing of isolates.
const ALSO_FORBIDDEN = { capability: ['sandbox'], ibc: ['sandbox'], clients: ['sandbox'] };
// These recurse over a syntax tree together, which is the one fair circle.
const TREE_WALKERS =
  'assignments chains classes expressions formulas functions keys objects operators patterns statements'
    .split(' ')
    .map((name) => `runtime/sandbox/jit/compiler/${name}.ts`);
const BROWSER = 'runtime/explorer/browser/**/*.{ts,tsx}';

const forbid = (files, regex, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

const layerRules = LAYERS.slice(0, -1).map((layer, position) => {
  const forbidden = [...LAYERS.slice(position + 1), ...(ALSO_FORBIDDEN[layer] ?? [])];
  return forbid(
    [`runtime/${layer}/**/*.ts`],
    `^(\\.\\./)+(runtime/)?(${forbidden.join('|')})/|^portcullis($|/(?!sdk$))`,
    `runtime/${layer} may not import from ${forbidden.join(', ')}.`,
  );
});

export default typescript.config(
  { ignores: ['dist/', 'test/**/fixtures/', '**/node_modules/', '**/target/', '**/.venv/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.js'], rules: { 'no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  { files: ['test/**/*.js', '**/*.test.js'], languageOptions: { globals: globals.mocha } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [typescript.configs.recommended],
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['runtime/**/*.{ts,tsx}', 'sdk/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    plugins: { local: { rules: { 'no-import-circles': noImportCircles } } },
    rules: { 'local/no-import-circles': ['error', { except: TREE_WALKERS }] },
  },
  ...layerRules,
  forbid(
    [BROWSER],
    '^node:|^portcullis|^(\\.\\./){2,}(?!\\.\\./|(answers|calls|reveal|codec/method-descriptions)\\.ts$)',
    "The explorer's page runs in a browser, and shares only types and `reveal` with the node.",
  ),
  {
    files: [BROWSER],
    rules: {
      'no-restricted-syntax': [
        'error',
        { selector: '[name=/innerHTML|outerHTML|insertAdjacentHTML/i]', message: 'Data stays text.' },
      ],
    },
  },
  forbid(['sdk/**/*.ts'], '/runtime/|^node:', 'The SDK runs in the guest and imports nothing from the host.'),
  forbid(
    ['modules/**/*.ts', 'examples/**/*.ts'],
    '\\./(runtime|sdk)/|^node:|^portcullis($|/(?!sdk(/remote)?$))',
    'A module is written on portcullis/sdk alone.',
  ),
);
