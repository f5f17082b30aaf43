"""The compiled part of echoes and of losses that depend on the way in. docs/method/echoes.md gives the model."""
