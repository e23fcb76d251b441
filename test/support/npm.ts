/** Without what `npm test` tells its children about this checkout, and with the authorities that the test runner set aside. */
export const npmEnvironment = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(?:npm_(?:package|lifecycle|config_local_prefix)|NODE_TEST|GIT_)/.test(name),
    ),
  ),
  NODE_EXTRA_CA_CERTS: process.env.NPM_EXTRA_CA_CERTS ?? process.env.NODE_EXTRA_CA_CERTS,
};
