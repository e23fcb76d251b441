/** The conditions with which LINK leaves a program unstarted. */
export const linkRefusals = new Map([
  ["PGMIDERR", "it is not defined, is disabled or cannot be loaded"],
  ["NOTAUTH", "the user may not run it"],
  ["LENGERR", "the COMMAREA's length is not allowed"],
  ["INVREQ", "the link is not valid"],
  ["SYSIDERR", "the region that owns it cannot be reached"],
  ["RESUNAVAIL", "a resource that it needs is not available"],
  ["CHANNELERR", "the channel's name is not allowed"],
]);
