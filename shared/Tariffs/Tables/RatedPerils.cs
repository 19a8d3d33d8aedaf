namespace Ratewright.Tariffs;

/// <summary>One peril's tables and loadings.</summary>
/// <param name="Cover">Its place among the tariff's covers; null if every policy is charged for it.</param>
internal sealed record RatedPeril(PerilPricer Tables, PerilSteps Steps, int? Cover)
{
    public string Name => Tables.Name;

    /// <summary>The factors that its tables read, by their places in a risk.</summary>
    public int[] Factors { get; } =
    [.. Tables.Components.SelectMany(component => component.Terms).SelectMany(term => term.Sides).Distinct()];

    /// <param name="held">By cover; null for a tariff without covers.</param>
    public bool IsAmong(bool[]? held) => held is null || Cover is not { } cover || held[cover];

    /// <summary>Under a tariff with covers: its price pays for that peril of a rate book's model.</summary>
    public bool Includes(RatedPeril modelled) => Cover is null || Cover == modelled.Cover;
}

/// <summary>A rating with its loadings, checked and ready to evaluate.</summary>
internal sealed class RatedPerils
{
    /// <exception cref="InputException">The tables, factors and loadings do not fit together.</exception>
    public RatedPerils(Rating rating, PerilSteps[] steps, CoverSet covers, bool isRateBook)
    {
        Reader = new RiskReader(rating.Factors, isRateBook);
        Perils =
        [
            .. rating.Perils.Zip(steps, (peril, own) =>
                new RatedPeril(new PerilPricer(peril, Reader), own, covers.PlaceOf(peril.Peril))
            ),
        ];
    }

    public RiskReader Reader { get; }

    public RatedPeril[] Perils { get; }

    /// <summary>The covers whose tables or marked cells read a factor. A null stands for every policy.</summary>
    public int?[] CoversReading(int factor, IEnumerable<MarkedCell> marked)
    {
        var ofTables = Perils.Where(peril => peril.Factors.Contains(factor)).Select(peril => peril.Cover);
        var ofCells = marked.Where(cell => cell.Sides.Any(side => side.Factor == factor)).Select(cell => cell.Cover);
        return [.. ofTables.Union(ofCells)];
    }

    /// <summary>By factor, whether the tables of some cover held read it.</summary>
    public bool[] FactorsRead(bool[] held)
    {
        var isRead = new bool[Reader.Factors.Length];
        foreach (int factor in Perils.Where(peril => peril.IsAmong(held)).SelectMany(peril => peril.Factors))
            isRead[factor] = true;
        return isRead;
    }
}
