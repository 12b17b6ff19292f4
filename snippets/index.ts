import { ASYNCHRONOUS } from './asynchronous';
import { ORDER_AND_BLOCKING } from './orderAndBlocking';
import { PROPERTIES } from './properties';
import { STARTING_TOGETHER } from './startingTogether';
import type { Template } from './template';
import { THROUGHPUT } from './throughput';

/** Every snippet, by group, in the order that the picker shows. */
export const SNIPPET_GROUPS: Record<string, Template[]> = {
  'Starting together': STARTING_TOGETHER,
  Properties: PROPERTIES,
  'Order and blocking': ORDER_AND_BLOCKING,
  'Asynchronous code': ASYNCHRONOUS,
  Throughput: THROUGHPUT,
};
