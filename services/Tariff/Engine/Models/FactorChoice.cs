namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Which of a study's factors each component of a model may use, as indices among those factors.</summary>
internal sealed class FactorChoice
{
    private readonly IReadOnlyList<Factor> _factors;
    private readonly Dictionary<string, Lists> _byPeril = new(Level.Equality);

    /// <exception cref="InputException">The model names a factor or a peril that is not there.</exception>
    public FactorChoice(Model model, IReadOnlyList<Factor> factors, IReadOnlyList<Peril> perils)
    {
        _factors = factors;
        int[] shared = Find(model.Factors, "factors") ?? Selection.All(factors.Count);
        int[]? sharedSeverity = model.FlatSeverity ? [] : Find(model.SeverityFactors, "severity_factors");
        foreach (var peril in perils)
            _byPeril[peril.Name] = ListsOf(shared, sharedSeverity ?? shared);

        Require.Distinct(model.Perils.Select(own => own.Peril), "perils");
        Lists OwnLists(PerilFactors own)
        {
            string known = string.Join(", ", perils.Select(peril => peril.Name));
            Require.That(
                _byPeril.ContainsKey(own.Peril),
                "peril",
                $"there is no peril '{own.Peril}'; the portfolio has {known}"
            );
            int[] first = Find(own.Factors, "factors") ?? shared;
            int[]? severity = own.FlatSeverity ? [] : Find(own.SeverityFactors, "severity_factors");
            return ListsOf(first, severity ?? sharedSeverity ?? first);
        }

        foreach (var (own, ownLists) in model.Perils.Zip(InputException.Each("perils", model.Perils, OwnLists)))
            _byPeril[own.Peril] = ownLists;

        var lists = perils.Select(peril => _byPeril[peril.Name]).ToArray();
        Used = [.. lists.SelectMany(peril => peril.First).Concat(lists.SelectMany(peril => peril.Severity)).Distinct()];
        foreach (int index in lists.SelectMany(peril => peril.Severity.Except(peril.First)))
        {
            Require.That(
                factors[index].Fixed.Count == 0,
                "severity_factors",
                $"the fixed relativities of '{factors[index].Column}' go on frequency, so frequency must use it too"
            );
        }
    }

    /// <summary>The factors that some component uses.</summary>
    public int[] Used { get; }

    public int[] Of(string peril, Response response) =>
        response == Response.Severity ? _byPeril[peril].Severity : _byPeril[peril].First;

    private Lists ListsOf(int[] first, int[] severity) =>
        new(WithParentsAndNeutralised(first), WithParentsAndNeutralised(severity));

    /// <summary>Each factor after its parents, and the neutralised columns last.</summary>
    private int[] WithParentsAndNeutralised(int[] named)
    {
        if (named.Length == 0)
            return named;
        int[] neutralised = Selection.Where(_factors.Count, index => _factors[index].Neutralise);
        IEnumerable<int> AfterParents(int index)
        {
            var parents = FactorSetup.Lineage(_factors[index], _factors).Skip(1);
            return parents.Select(parent => IndexOf(parent.Column)).Reverse().Append(index);
        }

        var lineages = named.SelectMany(AfterParents);
        return [.. lineages.Except(neutralised), .. neutralised];
    }

    /// <returns>Null if none is named.</returns>
    private int[]? Find(IReadOnlyList<string> columns, string field)
    {
        Require.Distinct(columns, field);
        return columns.Count == 0 ? null : InputException.Each(field, columns, IndexOf);
    }

    private int IndexOf(string column)
    {
        foreach (var (index, factor) in _factors.Index())
        {
            if (Level.SameName(factor.Column, column))
                return index;
        }

        string known = string.Join(", ", _factors.Select(factor => factor.Column));
        throw new InputException("", $"'{column}' is not among the model's factors ({known})");
    }

    /// <param name="First">The factors of frequency, or of the pure premium.</param>
    private sealed record Lists(int[] First, int[] Severity);
}
