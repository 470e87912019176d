rules:
  # Bronze
  action-setup: done
  appropriate-polling: done
  brands:
    status: done
    comment: The icon ships in the brand folder.
  common-modules:
    status: done
    comment: entity.py is the base entity. The core pushes changes, so there is no coordinator.
  config-flow: done
  config-flow-test-coverage: done
  dependency-transparency:
    status: todo
    comment: >-
      The protocol core ships inside this folder, not as a published package, and the two
      requirements have a lower bound instead of a pinned version.
  docs-actions: done
  docs-conditions:
    status: exempt
    comment: There are no conditions.
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers:
    status: exempt
    comment: There are no triggers.
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure:
    status: done
    comment: An OCS module never answers, so for it the flow tests only that the port opens.
  test-before-setup:
    status: todo
    comment: >-
      Not met, on purpose. An entry loads while its sign is away, so that an alarm raised
      meanwhile is kept and shown when the sign returns. Its entities are unavailable until then.
  unique-config-entry: done

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable: done
  integration-owner:
    status: todo
    comment: The manifest names no code owner.
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow:
    status: exempt
    comment: The signs have no login.
  test-coverage: done

  # Gold
  devices: done
  diagnostics: done
  discovery:
    status: done
    comment: >-
      By DHCP, on the MAC prefix or the host name. Most boards have a fixed address, so the flow
      also offers a UDP search. A USB serial adapter says nothing of what is behind it.
  discovery-update-info: done
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices:
    status: exempt
    comment: An entry is one sign.
  entity-category: done
  entity-device-class: done
  entity-disabled-by-default: done
  entity-translations: done
  exception-translations:
    status: done
    comment: The detail that an error quotes from the core, such as a field's limits, is English.
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices:
    status: exempt
    comment: An entry is one sign.

  # Platinum
  async-dependency:
    status: todo
    comment: >-
      The core is asyncio, but pyserial opens a port on a thread, and on Windows and over RFC 2217
      reads it there too.
  inject-websession:
    status: exempt
    comment: The integration makes no HTTP request.
  strict-typing: done
