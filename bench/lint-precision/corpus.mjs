// Fetches other people's Java sources into a cache outside the repository.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { unzipSync } from 'fflate';
import { findJdk25, mustRun } from '../peers/setup.mjs';
import { scratchDir } from '../support/interleave.mjs';

export const corpusDir = path.join(os.homedir(), '.cache', 'interleave-dev', 'lint-corpus');

/**
 * @param {string} group
 * @param {string} version
 * @param {string[]} artifacts
 */
const jars = (group, version, ...artifacts) => artifacts.map((artifact) => `${group}:${artifact}:${version}`);

/**
 * The source jars of each project. The rules were tuned on `tuning`, to which the JDK's java.base belongs too.
 * @type {Record<string, Record<string, string[]>>}
 */
export const SETS = {
  tuning: {
    'java.base': [],
    guava: jars('com.google.guava', '33.5.0-jre', 'guava'),
    caffeine: jars('com.github.ben-manes.caffeine', '3.3.1', 'caffeine'),
    netty: jars('io.netty', '4.1.118.Final', 'netty-common', 'netty-buffer', 'netty-transport', 'netty-handler'),
    spring: jars('org.springframework', '7.1.0', 'spring-core', 'spring-beans', 'spring-context', 'spring-web'),
    tomcat: jars('org.apache.tomcat.embed', '10.1.34', 'tomcat-embed-core'),
    kafka: jars('org.apache.kafka', '3.9.0', 'kafka-clients'),

    activemq: jars('org.apache.activemq', '6.1.4', 'activemq-client'),
    dbcp: jars('org.apache.commons', '2.14.0', 'commons-dbcp2'),
    grpc: jars('io.grpc', '1.69.0', 'grpc-core'),
    jetty: jars('org.eclipse.jetty', '12.0.16', 'jetty-server', 'jetty-util'),
    log4j: jars('org.apache.logging.log4j', '2.26.1', 'log4j-core'),
    quartz: jars('org.quartz-scheduler', '2.5.2', 'quartz'),
    zookeeper: jars('org.apache.zookeeper', '3.9.3', 'zookeeper'),

    amqp: jars('com.rabbitmq', '5.22.0', 'amqp-client'),
    hadoop: jars('org.apache.hadoop', '3.4.1', 'hadoop-common'),
    hikari: jars('com.zaxxer', '6.2.1', 'HikariCP'),
    jgit: jars('org.eclipse.jgit', '7.1.0.202411261347-r', 'org.eclipse.jgit'),
    logback: jars('ch.qos.logback', '1.5.15', 'logback-core', 'logback-classic'),
    mybatis: jars('org.mybatis', '3.5.17', 'mybatis'),
    postgresql: jars('org.postgresql', '42.7.4', 'postgresql'),
    rocketmq: jars('org.apache.rocketmq', '5.3.1', 'rocketmq-client', 'rocketmq-common'),
    undertow: jars('io.undertow', '2.3.18.Final', 'undertow-core'),
  },
  'held-out': {
    c3p0: jars('com.mchange', '0.10.1', 'c3p0'),
    curator: jars('org.apache.curator', '5.7.1', 'curator-recipes'),
    httpclient: jars('org.apache.httpcomponents.client5', '5.4.1', 'httpclient5'),
    mina: jars('org.apache.mina', '2.2.4', 'mina-core'),
  },
};

/**
 * The folder with a project's sources, which are fetched if it is missing.
 * @param {string} project
 * @param {string | undefined} javaHome
 */
export function sourcesOf(project, javaHome) {
  const dir = path.join(corpusDir, project);
  if (fs.existsSync(dir)) return dir;
  console.error(`Fetching ${project} into ${corpusDir}`);
  const draft = `${dir}.${process.pid}`;
  try {
    if (project === 'java.base') extract(path.join(findJdk25(javaHome), 'lib', 'src.zip'), 'java.base/', draft);
    for (const artifact of Object.values(SETS).flatMap((set) => set[project] ?? []))
      extract(download(artifact), '', draft);
    fs.renameSync(draft, dir);
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
  return dir;
}

/** @param {string} artifact */
function download(artifact) {
  const dir = scratchDir();
  mustRun('mvn', ['-B', '-q', 'dependency:copy', `-Dartifact=${artifact}:jar:sources`, `-DoutputDirectory=${dir}`]);
  return path.join(dir, fs.readdirSync(dir)[0] ?? '');
}

/**
 * @param {string} archive
 * @param {string} prefix
 * @param {string} into
 */
function extract(archive, prefix, into) {
  const isWanted = (/** @type {string} */ name) =>
    name.startsWith(prefix) && name.endsWith('.java') && !/^META-INF|\.\./.test(name);
  for (const [name, bytes] of Object.entries(
    unzipSync(fs.readFileSync(archive), { filter: ({ name }) => isWanted(name) }),
  )) {
    const file = path.join(into, name.slice(prefix.length));
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, bytes);
  }
}
