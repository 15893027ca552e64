export * from './corpus.js';
export * from './files.js';
export * from './programs.js';
export * from './tools.js';
