namespace Ratewright.Tariffs;

/// <summary>The covers that a tariff sells. It is empty for a tariff that charges every peril to all.</summary>
internal sealed class CoverSet
{
    /// <summary>The column of a file, or a table, that lists each policy's covers.</summary>
    public const string ListColumn = "covers";

    /// <summary>What may stand between the covers of such a list, besides spaces.</summary>
    public const string Separators = ";,|+/";

    private readonly string[] _names;
    private readonly IReadOnlyList<TariffCover> _rules;

    /// <exception cref="InputException">A cover is no peril of the tariff, or does not say who holds it.</exception>
    public CoverSet(LoadedTariff tariff)
    {
        _rules = tariff.Covers;
        _names = _rules.Count > 0 ? PerilsOf(tariff) : [];
        Require.Distinct(_rules.Select(cover => cover.Peril), "covers");
        foreach (var cover in _rules)
            Require.That(PlaceOf(cover.Peril) is not null, "covers", $"the tariff has no peril '{cover.Peril}'");
    }

    public IReadOnlyList<string> Names => _names;

    public bool IsEmpty => _names.Length == 0;

    /// <summary>The columns of the policies that say who holds what.</summary>
    public IEnumerable<string> RuleColumns =>
        _rules
            .SelectMany(cover => cover.Where.Count > 0 ? cover.Where.Select(test => test.Column) : cover.Premium)
            .Distinct(Level.Equality);

    /// <summary>Who holds a cover; null if all do.</summary>
    public TariffCover? RuleOf(int cover) =>
        _rules.FirstOrDefault(rule => PlaceOf(rule.Peril) == cover && rule.Where.Count + rule.Premium.Count > 0);

    public int? PlaceOf(string peril) =>
        Array.FindIndex(_names, name => Level.SameName(name, peril)) is >= 0 and var place ? place : null;

    /// <returns>By cover, whether it is wanted; null for a tariff without covers.</returns>
    /// <exception cref="InputException">None is wanted, or one that the tariff does not sell.</exception>
    public bool[]? Choose(IReadOnlyList<string> wanted)
    {
        if (IsEmpty)
        {
            Require.That(wanted.Count == 0, "covers", "are refused: this tariff charges every peril to every policy");
            return null;
        }

        if (wanted.Count == 0)
            throw new InputException("covers", $"the policy has no cover; the tariff has {string.Join(", ", _names)}");
        var held = new bool[_names.Length];
        foreach (string name in wanted)
        {
            int place = PlaceOf(name)
                ?? throw new InputException(
                    "covers",
                    $"the tariff has no cover '{name}'; it has {string.Join(", ", _names)}"
                );
            held[place] = true;
        }

        return held;
    }

    /// <summary>
    /// The covers in a list such as <c>liability; own damage</c>. A word that names none is returned as it stands.
    /// </summary>
    public string[] Listed(string list)
    {
        List<string> listed = [];
        string[] words = WordsOf(list);
        string[] longestFirst = [.. _names.OrderByDescending(name => WordsOf(name).Length)];
        bool StartsAt(int place, string name) =>
            WordsOf(name) is { Length: > 0 } own
            && words.Skip(place).Take(own.Length).SequenceEqual(own, Level.Equality);

        for (int next = 0; next < words.Length; )
        {
            string? cover = Array.Find(longestFirst, name => StartsAt(next, name));
            listed.Add(cover ?? words[next]);
            next += cover is null ? 1 : WordsOf(cover).Length;
        }

        return [.. listed];
    }

    public static string[] WordsOf(string list) =>
        list.Split([' ', .. Separators], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    /// <summary>A rate book with one table for the whole policy charges it whatever the model's covers are.</summary>
    private static string[] PerilsOf(LoadedTariff tariff)
    {
        string[] charged = [.. tariff.Rating.Perils.Select(peril => peril.Peril)];
        string[] modelled = [.. tariff.RateBook?.Model?.Perils.Select(peril => peril.Peril) ?? []];
        bool isForWholePolicy =
            charged is [var only] && modelled.Length > 0 && !modelled.Contains(only, Level.Equality);
        return isForWholePolicy ? modelled : charged;
    }
}
