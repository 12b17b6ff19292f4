// The links that bind.ts fills in. A node that is made with them has room for them, where adding them afterwards
// would give each node a second allocation and a second shape.
export const parent = undefined;
export const code = undefined;
export const variable = undefined;
