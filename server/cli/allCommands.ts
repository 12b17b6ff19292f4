import { registerLint } from './lint/command';
import { registerNew } from './new';
import { startProgram } from './program';
import { registerReplay, registerRun } from './run/commands';

startProgram(registerRun, registerReplay, registerLint, registerNew);
