// The language server's entry. The command line picks the channel: --node-ipc or --stdio.

import { createConnection, ProposedFeatures } from 'vscode-languageserver/node';
import { letTreesDieYoung } from '../lint/v8Flags';
import { serve } from './server';

const namesChannel = process.argv.some((argument) => /^--(node-ipc|stdio|socket|pipe)\b/.test(argument));
if (!namesChannel) process.argv.push('--stdio');
letTreesDieYoung();
serve(createConnection(ProposedFeatures.all));
