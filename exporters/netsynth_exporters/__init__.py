"""The exporters that come with netsynth. They use its public interface only, as any plug-in would."""
