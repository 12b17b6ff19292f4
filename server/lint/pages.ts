import { assetPath } from '../assets';

/** The rule's Markdown page, which ships with the product so that it opens without a network. */
export function rulePagePath(id: string): string {
  return assetPath('rules', `${id}.md`);
}
