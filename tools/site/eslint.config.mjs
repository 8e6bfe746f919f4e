// It imports nothing, so that `npx eslint` needs no package.json and no lock file.
const browser = `AbortController Blob CustomEvent Event MutationObserver Option ResizeObserver
  TextDecoder URL URLSearchParams atob cancelAnimationFrame clearTimeout console document fetch
  getComputedStyle history location matchMedia navigator performance requestAnimationFrame
  setTimeout window`;

const rules = `array-callback-return eqeqeq for-direction no-cond-assign no-const-assign
  no-constant-binary-expression no-constant-condition no-dupe-args no-dupe-else-if no-dupe-keys
  no-duplicate-case no-empty no-eval no-fallthrough no-func-assign no-implied-eval
  no-loss-of-precision no-new-func no-redeclare no-self-assign no-self-compare no-sparse-arrays
  no-undef no-unreachable no-unsafe-negation no-unused-vars no-var prefer-const use-isnan
  valid-typeof`;

const each = (names, value) => Object.fromEntries(names.split(/\s+/).map((name) => [name, value]));

export default [
  { languageOptions: { globals: each(browser, "readonly") }, rules: each(rules, "error") },
];
