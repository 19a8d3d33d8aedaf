namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>Gathers what is wrong with a rate book, so that its author can mend it all in one go.</summary>
internal sealed class BookFaults
{
    private const int MostListed = 40;

    private readonly List<string> _faults = [];
    private readonly HashSet<string> _seen = [];

    public void Add(BookRow row, string fault) => Add($"{row.Place}: {fault}");

    /// <summary>A table that serves several perils has each fault once.</summary>
    public void Add(string fault)
    {
        if (_seen.Add(fault))
            _faults.Add(fault);
    }

    /// <summary>
    /// Runs a check whose refusal, as of a column that the portfolio lacks, is one fault among the others.
    /// </summary>
    public void Noting(Action check)
    {
        try
        {
            check();
        }
        catch (InputException fault)
        {
            Add(fault.Reason);
        }
    }

    /// <exception cref="InputException">There is some fault.</exception>
    public void ThrowIfAny(string field)
    {
        if (_faults is [var only])
            throw new InputException(field, only);
        string listed = string.Concat(_faults.Take(MostListed).Select(fault => $"\n  - {fault}"));
        string more = _faults.Count > MostListed ? $"\n  and {_faults.Count - MostListed} more" : "";
        Require.That(_faults.Count == 0, field, $"has {_faults.Count} faults:{listed}{more}");
    }
}
