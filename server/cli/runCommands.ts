import { startProgram } from './program';
import { registerReplay, registerRun } from './run/commands';

startProgram(registerRun, registerReplay);
