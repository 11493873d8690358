/** @jest-environment node */
const exported = require('jest-remaster');

test('shows the config line under another environment', () => {
  for (const Class of [exported.PatchRegistry, PatchRegistry]) {
    expect(() => new Class()).toThrow(/PatchRegistry needs[^]*testEnvironment: 'jest-remaster'/);
  }
});
