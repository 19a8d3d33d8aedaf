using System.Globalization;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.WebConsole;

/// <param name="Entered">The form's fields as they were sent; none at first.</param>
public sealed record QuoteForm(PublishedTariff Published, IFormCollection Entered)
{
    public const string CoverField = "cover";

    /// <summary>What the premium needs, and then what only a rate book's model reads.</summary>
    public IReadOnlyList<TariffInput> Inputs { get; } =
    [
        .. TariffInputs.Of(Published.Tariff),
        .. TariffInputs
            .FactorsOfModel(Published.Tariff)
            .Select(rated => new TariffInput(rated.Factor.Column, rated) { IsOfModel = true }),
    ];

    public IReadOnlyList<string> Covers { get; } = TariffInputs.Covers(Published.Tariff);

    public Quotation? Price { get; init; }

    public string? Error { get; init; }

    public static string FieldOf(TariffInput input) => $"value:{input.Column}";

    /// <summary>A new form has every cover ticked.</summary>
    public bool Wants(string cover) => Entered.Count == 0 || Entered[CoverField].Contains(cover);

    /// <summary>With covers, a factor is needed only by some choices of them, so the quote is left to say.</summary>
    public bool Requires(TariffInput input) => Covers.Count == 0 && !input.IsOfModel && !input.MayBeEmpty;

    /// <summary>The level entered for a factor. A browser rewrites the line breaks in it, which are put back.</summary>
    public string LevelOf(TariffInput input)
    {
        string entered = Entered[FieldOf(input)].ToString();
        return input.Levels.FirstOrDefault(level => level.ReplaceLineEndings("\r\n") == entered) ?? entered;
    }
}

/// <summary>A form made from a tariff's factors, and the price of what is entered in it.</summary>
internal static class QuotePages
{
    public static async Task AskAsync(Visit visit)
    {
        visit.RequirePermission(Permission.Quote);
        await visit.ShowAsync<QuotePage, QuoteForm>(new QuoteForm(await PublishedAsync(visit), FormCollection.Empty));
    }

    public static async Task PriceAsync(Visit visit)
    {
        var form = new QuoteForm(await PublishedAsync(visit), await visit.FormAsync());
        try
        {
            form = form with { Price = await visit.Tariffs.QuoteAsync(RequestOf(form), visit.Call) };
        }
        catch (Exception failure) when (Problem.IsRefusal(failure))
        {
            form = form with { Error = Problem.Of(failure).Message };
        }

        await visit.ShowAsync<QuotePage, QuoteForm>(
            form,
            form.Error is null ? StatusCodes.Status200OK : StatusCodes.Status400BadRequest
        );
    }

    private static async Task<PublishedTariff> PublishedAsync(Visit visit)
    {
        var request = new GetPublishedTariffRequest
        {
            Name = visit.Route("name"),
            Version = TariffPages.VersionOf(visit.Query("version")),
        };
        return await visit.Publishing.GetPublishedTariffAsync(request, visit.Call);
    }

    // By id, so that the price is that of the version whose form is shown.
    private static QuoteRequest RequestOf(QuoteForm form)
    {
        var request = new QuoteRequest
        {
            TariffId = form.Published.Tariff.Id,
            Covers = { form.Covers.Where(form.Wants) },
        };
        foreach (var input in form.Inputs)
        {
            var value = new RiskValue { Column = input.Column };
            string entered = form.Entered[QuoteForm.FieldOf(input)].ToString();
            if (!input.IsNumber && entered.Length == 0)
                continue;
            if (!input.IsNumber)
                value.Level = form.LevelOf(input);
            else if (NumberOf(entered, input.Column) is { } number)
                value.Number = number;
            request.Values.Add(value);
        }

        if (NumberOf(form.Entered["coefficient"].ToString(), "coefficient") is { } coefficient)
            request.Coefficient = coefficient;
        if (NumberOf(form.Entered["exposure"].ToString(), "exposure") is { } exposure)
            request.Exposure = exposure;
        if (NumberOf(form.Entered["current"].ToString(), "current premium") is { } current)
            request.CurrentPremium = current;
        return request;
    }

    /// <returns>Null for an empty field.</returns>
    private static double? NumberOf(string text, string field)
    {
        if (text.Trim().Length == 0)
            return null;
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        Require.That(isNumber, field, $"must be a number, not '{text}'");
        return number;
    }
}
