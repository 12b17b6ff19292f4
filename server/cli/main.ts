#!/usr/bin/env node
// Loads one of the command line's two bundles. A short run must not wait for the linter's code to be read.

import { assetPath } from '../assets';
import { loadWithCodeCache } from './codeCache';

// Only these commands use the cache folder, and the others must work without one.
if (['run', 'replay'].includes(process.argv[2] ?? '')) loadWithCodeCache(assetPath('cli-run.js'));
else module.require(assetPath('cli-all.js'));
