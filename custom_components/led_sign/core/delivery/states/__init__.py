"""States: text, alerts, slides, screen, brightness and image. The newest value wins."""
