# Your registry and the release to run, for the migration and the services alike.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
images:
  - {name: ratewright/orchestrator, newName: registry.example.com/ratewright/orchestrator, newTag: 1.2.0}
  - {name: ratewright/frequency, newName: registry.example.com/ratewright/frequency, newTag: 1.2.0}
  - {name: ratewright/experience, newName: registry.example.com/ratewright/experience, newTag: 1.2.0}
  - {name: ratewright/reinsurance, newName: registry.example.com/ratewright/reinsurance, newTag: 1.2.0}
  - {name: ratewright/tariff, newName: registry.example.com/ratewright/tariff, newTag: 1.2.0}
  - {name: ratewright/bonusmalus, newName: registry.example.com/ratewright/bonusmalus, newTag: 1.2.0}
  - {name: ratewright/console, newName: registry.example.com/ratewright/console, newTag: 1.2.0}
