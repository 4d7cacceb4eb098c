#!/usr/bin/env node
// The sound process takes about as long to boot as the command takes to load, so the two do that side by side.
if (["play", "listen"].includes(process.argv[2])) (await import("../native-audio/start-process.ts")).startAhead();
if (process.env.PERIPHON_DEBUG) process.setSourceMapsEnabled(true);
await import("./program.ts");

export {};
