"""A program as one web page: the emitted solver as WebAssembly, and a configurator around it."""
