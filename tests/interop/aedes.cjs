// Aedes as a broker on loopback. usage: node aedes.cjs NODE_MODULES PORT
const { createRequire } = require("node:module");
const { createServer } = require("node:net");

const [modules, port] = process.argv.slice(2);
const { Aedes } = createRequire(`${modules}/`)("aedes");

Aedes.createBroker({
  // A gateway named "deaf" may not listen for commands.
  authorizeSubscribe: (_client, subscription, done) =>
    done(null, subscription.topic.startsWith("pvgate/deaf/+/set") ? null : subscription),
}).then((broker) => createServer(broker.handle).listen(Number(port), "127.0.0.1"));
