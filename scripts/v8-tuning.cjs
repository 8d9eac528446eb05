// `npm test` preloads this in every Node process that it starts. Node 20's V8 sends functions to its optimizing compiler
// so early that a short-lived process spends a quarter of its time there. NODE_OPTIONS cannot carry the flag itself.
if (process.versions.v8.startsWith("11."))
  process.getBuiltinModule("node:v8").setFlagsFromString("--interrupt-budget=1000000");
