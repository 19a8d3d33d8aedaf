using System.Text;
using Ratewright.Numerics;
using Ratewright.Portfolios;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Tests;

/// <summary>Studies with a rate book, on a server's small tables. Bars may part the rows of a table.</summary>
internal static class BookStudies
{
    public static RateBook Typed(string csv) =>
        RateBookReader.Read(
            new MemoryStream(Encoding.UTF8.GetBytes(csv.Replace('|', '\n'))),
            "book.csv",
            null,
            new Calculation()
        );

    /// <param name="book">The current book; null for none.</param>
    /// <param name="policies">Null for no portfolio.</param>
    public static async Task<StudyResult> AttemptBook(
        this ReviewServer server,
        string spec,
        string? book,
        string? policies = null
    )
    {
        var study = Expect.Json<StudySpec>(spec);
        study.RateBook ??= new();
        if (book is not null)
            study.RateBook.Current = Typed(book);
        var request = new CreateStudyRequest
        {
            Spec = study,
            PortfolioId = policies is null ? "" : await server.Upload(policies),
        };
        return await server.Clients.Result((await server.Clients.Studies.CreateStudyAsync(request)).Id);
    }

    public static async Task<StudyResult> RunBook(
        this ReviewServer server,
        string spec,
        string? book,
        string? policies = null
    )
    {
        var result = await server.AttemptBook(spec, book, policies);
        Assert.Empty(result.Failures);
        return result;
    }

    /// <summary>Why a study's rate book was refused.</summary>
    public static async Task<string> BookFault(
        this ReviewServer server,
        string spec,
        string? book,
        string? policies = null
    )
    {
        var result = await server.AttemptBook(spec, book, policies);
        Assert.Null(result.Tariff?.Loaded);
        return Assert.Single(result.Failures, failure => failure.Step == "rate-book").Message;
    }

    /// <summary>A study's tariff on one policy.</summary>
    /// <param name="values">Such as <c>zone=A age=40</c>. A number is given as one.</param>
    public static async Task<Quotation> Quote(
        this ReviewServer server,
        StudyResult study,
        string values,
        double? coefficient = null,
        double? current = null
    )
    {
        var request = CoverTariffs.Request(study.Tariff.Loaded.Tariff.Id, values);
        if (coefficient is { } ratio)
            request.Coefficient = ratio;
        if (current is { } premium)
            request.CurrentPremium = premium;
        return await server.Tariffs.QuoteAsync(request);
    }

    public static async Task<double> Premium(
        this ReviewServer server,
        StudyResult study,
        string values,
        double? coefficient = null,
        double? current = null
    ) => (await server.Quote(study, values, coefficient, current)).Premium;

    public static IEnumerable<SelectedCell> Cells(this StudyResult study, string table) =>
        study.RateBook.Tables.Where(own => own.Name == table).SelectMany(own => own.Cells);
}
