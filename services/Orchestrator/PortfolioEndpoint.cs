using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Portfolio = Ratewright.Portfolios.V1.Portfolio;

namespace Ratewright.Orchestrator;

internal sealed class PortfolioEndpoint(
    Database database,
    PortfolioStore store,
    Collector collector,
    ComputePool compute,
    Limits limits
) : PortfolioService.PortfolioServiceBase
{
    public override async Task<Portfolio> UploadPortfolio(
        IAsyncStreamReader<UploadPortfolioRequest> requestStream,
        ServerCallContext context
    )
    {
        var cancellation = context.CancellationToken;
        var header = await requestStream.MoveNext(cancellation) ? requestStream.Current.Header : null;
        Require.That(header is not null, "header", "must be the first message");
        Messages.Check(header);
        using UploadedTable policies = new("policies", limits),
            claims = new("claims", limits);
        await foreach (var part in requestStream.ReadAllAsync(cancellation))
        {
            Require.That(
                part.Header is null && part.PartCase != UploadPortfolioRequest.PartOneofCase.None,
                "header",
                "must come once, and data after it"
            );
            (part.HasPoliciesChunk || part.PolicyRows is not null ? policies : claims).Append(
                part.HasPoliciesChunk ? part.PoliciesChunk : part.ClaimsChunk,
                part.PolicyRows ?? part.ClaimRows
            );
        }

        var (portfolio, warnings) = await compute.RunAsync(
            calculation =>
                (PortfolioReader.Read(header, policies.File, claims.File, calculation), calculation.Warnings),
            cancellation
        );
        Telemetry.Rows(portfolio.Exposure.Length);
        var summary = new Portfolio
        {
            Quality = portfolio.Quality,
            LevelColumns =
            {
                portfolio.Columns.Where(column => column.Levels is not null).Select(column => column.Name),
            },
            NumberColumns =
            {
                portfolio.Columns.Where(column => column.Numbers is not null).Select(column => column.Name),
            },
            Warnings = { warnings.Select(SharedMapping.ToMessage) },
        };

        // Content that any upload asked to keep stays kept.
        async Task RegisterAsync(string id)
        {
            summary.Id = id;
            summary.CreateTime = StudyRow.Time(
                await database.RunAsync(
                    session =>
                        session.FirstAsync<long>(
                            """
                            INSERT INTO portfolios (id, summary, is_temporary, created_at, uploaded_at) VALUES (@id, @summary, @temporary, @Now, @Now)
                            ON CONFLICT (id) DO UPDATE SET summary = @summary, is_temporary = portfolios.is_temporary * @temporary, uploaded_at = @Now RETURNING created_at
                            """,
                            new
                            {
                                id,
                                summary = summary.ToByteArray(),
                                temporary = header.Temporary ? 1 : 0,
                                Database.Now,
                            }
                        ),
                    CancellationToken.None
                )
            );
        }

        // Once read, a portfolio is stored whole even if its caller has gone.
        await store.SaveAsync(portfolio, RegisterAsync, CancellationToken.None);
        return summary;
    }

    public override async Task<Portfolio> GetPortfolio(GetPortfolioRequest request, ServerCallContext context) =>
        (await SelectAsync("WHERE id = @id", new { id = Checked(request.PortfolioId) }, context)).FirstOrDefault()
        ?? throw Absent(request.PortfolioId);

    public override async Task<ListPortfoliosResponse> ListPortfolios(
        ListPortfoliosRequest request,
        ServerCallContext context
    )
    {
        var page = Page.Of(request.PageSize, request.PageToken);
        var portfolios = await SelectAsync(Page.Clause, page, context);
        return new ListPortfoliosResponse
        {
            Portfolios = { portfolios.Take(page.Size) },
            NextPageToken = page.NextToken(portfolios, last =>
                (last.CreateTime.ToDateTimeOffset().ToUnixTimeMilliseconds(), last.Id)
            ),
        };
    }

    public override async Task<Empty> DeletePortfolio(DeletePortfolioRequest request, ServerCallContext context) =>
        await collector.DeletePortfolioAsync(Checked(request.PortfolioId), context.CancellationToken)
        ?? throw Absent(request.PortfolioId)
            ? new Empty()
            : throw new RefusalException(
                StatusCode.FailedPrecondition,
                "a study uses the portfolio; delete that first"
            );

    internal static string Checked(string id) => Path.GetFileName(BlobKeys.PortfolioFolder(id));

    private static NotFoundException Absent(string id) => new("portfolio_id", $"there is no portfolio {id}");

    private async Task<List<Portfolio>> SelectAsync(string clause, object values, ServerCallContext context) =>
        (
            await database.RunAsync(
                session =>
                    session.ListAsync<(byte[] Summary, long CreatedAt)>(
                        $"SELECT summary, created_at FROM portfolios {clause}",
                        values
                    ),
                context.CancellationToken
            )
        ).ConvertAll(row => new Portfolio(Portfolio.Parser.ParseFrom(row.Summary))
        {
            CreateTime = StudyRow.Time(row.CreatedAt),
        });
}
