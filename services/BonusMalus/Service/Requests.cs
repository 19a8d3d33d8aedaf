namespace Ratewright.BonusMalus.Service;

/// <summary>Maps the contracts' requests to the engine's types.</summary>
internal static class Requests
{
    public static BonusMalusSystem ToDomain(
        this V1.BonusMalusSystem? system,
        Calculation calculation,
        string field = "system"
    )
    {
        Require.That(system is not null, "system", "is needed");
        BonusMalusSystem Build() =>
            new(
                system.Name.Length > 0 ? system.Name
                    : system.Builtin.Length > 0 ? system.Builtin
                    : "custom",
                Rules(system, calculation),
                calculation
            );
        return field.Length == 0 ? Build() : InputException.Within(field, Build);
    }

    private static ScaleRules Rules(V1.BonusMalusSystem system, Calculation calculation)
    {
        if (system.Levels.Count + system.States.Count > calculation.Limits.States)
            throw Limits.Exceeded(
                "",
                "the system has more Markov states",
                calculation.Limits.States,
                nameof(Limits.States)
            );

        // A field that this kind of system does not read is refused, and not ignored.
        void Allow(string kind, params string[] fields)
        {
            foreach (
                var other in V1
                    .BonusMalusSystem.Descriptor.Fields.InDeclarationOrder()
                    .Where(candidate => candidate.Name != "name" && !fields.Contains(candidate.Name))
            )
            {
                var cleared = system.Clone();
                other.Accessor.Clear(cleared);
                Require.That(cleared.Equals(system), other.Name, $"is no setting of {kind}");
            }
        }

        switch (system.Builtin)
        {
            case "belgium-1971":
                Allow("belgium-1971", "builtin", "entry_class");
                return StepRules.Belgium1971(system.HasEntryClass ? system.EntryClass : 6);
            case "france":
                Allow("france", "builtin", "touring", "round_each_claim");
                return new FrenchRules(system.Touring, system.RoundEachClaim);
            case "" when system.States.Count > 0:
                Allow("a table of states", "states", "entry_state");
                return new TableRules(
                    [.. system.States.Select(state => new TableState(state.Name, state.Level, state.Next))],
                    system.EntryState
                );
            case "":
                Allow(
                    "a system of levels",
                    "levels",
                    "entry_class",
                    "down",
                    "up",
                    "up_shared",
                    "returns",
                    "forgive_after_years"
                );
                return new StepRules(
                    system.Levels,
                    [system.EntryClass],
                    system.HasDown ? system.Down : 1,
                    system.Up,
                    system.UpShared.If(system.HasUpShared),
                    system.Returns.Select(clause => new ReturnClause(clause.CleanYears, clause.ToClass)),
                    system.ForgiveAfterYears.If(system.HasForgiveAfterYears)
                );
            default:
                throw new InputException("builtin", $"must be belgium-1971 or france, not '{system.Builtin}'");
        }
    }
}
