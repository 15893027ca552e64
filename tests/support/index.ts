export * from './files.js';
export * from './programs.js';
export * from './tools.js';
