import { all, entries, text, texts, type Element } from './xml';

/** A plugin's settings for one execution, as an effective POM gives them. */
export class PluginSettings {
  readonly configuration: Element | undefined;
  readonly properties: Record<string, string>;

  constructor(project: Element, artifactId: string, executionId: string) {
    const plugin = pluginOf(project, artifactId);
    const execution = all(plugin, 'executions/execution').find((one) => text(one, 'id') === executionId);
    this.configuration = all(execution, 'configuration')[0] ?? all(plugin, 'configuration')[0];
    this.properties = entries(project, 'properties');
  }

  /** A parameter, or else the property that stands in for it. */
  get(parameter: string, property: string): string | undefined {
    return text(this.configuration, parameter) ?? (this.properties[property] || undefined);
  }

  /** A list parameter, or else its property. Either may hold values with commas between them. */
  list(parameter: string, property: string): string[] {
    const items = texts(this.configuration, `${parameter}/*`);
    const values = items.length > 0 ? items : [this.get(parameter, property) ?? ''];
    return values.flatMap((value) => value.split(',').map((one) => one.trim())).filter(Boolean);
  }
}

export function pluginOf(project: Element, artifactId: string): Element | undefined {
  const plugins = [...all(project, 'build/plugins/plugin'), ...all(project, 'build/pluginManagement/plugins/plugin')];
  return plugins.find((plugin) => text(plugin, 'artifactId') === artifactId);
}
