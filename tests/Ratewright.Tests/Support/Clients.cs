using System.Runtime.CompilerServices;
using Google.Protobuf;
using Microsoft.Extensions.DependencyInjection;
using Ratewright.Contracts;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

/// <summary>A caller of the system, through the contracts package.</summary>
public sealed class Clients(RatewrightOptions options)
{
    private readonly ServiceProvider _services = new ServiceCollection()
        .AddRatewrightClients(
            options with
            {
                ConfigureChannel = channel => channel.MaxReconnectBackoff = TimeSpan.FromSeconds(1),
            }
        )
        .BuildServiceProvider();

    public Clients(string address)
        : this(new RatewrightOptions(new Uri(address))) { }

    public StudyService.StudyServiceClient Studies => Get<StudyService.StudyServiceClient>();

    public PortfolioService.PortfolioServiceClient Portfolios => Get<PortfolioService.PortfolioServiceClient>();

    public T Get<T>()
        where T : notnull => _services.GetRequiredService<T>();

    /// <summary>Uploads a table with the columns years, claims and, if it has one, cost.</summary>
    public Task<Portfolio> Upload(string csv, bool temporary = false) =>
        Upload(
            new UploadPortfolioRequest
            {
                Header = new()
                {
                    Spec = new()
                    {
                        Policies = new()
                        {
                            Exposure = "years",
                            ClaimCount = "claims",
                            ClaimAmount = csv.Split('\n')[0].Contains("cost") ? "cost" : "",
                        },
                    },
                    AllColumns = true,
                    Temporary = temporary,
                },
            },
            new() { PoliciesChunk = ByteString.CopyFromUtf8(csv) }
        );

    public async Task<Portfolio> Upload(params UploadPortfolioRequest[] parts)
    {
        using var call = Portfolios.UploadPortfolio();
        foreach (var part in parts)
            await call.RequestStream.WriteAsync(part);
        await call.RequestStream.CompleteAsync();
        return await call;
    }

    public async Task<string> Submit(string spec, string portfolioId = "")
    {
        var request = new CreateStudyRequest { Spec = Expect.Json<StudySpec>(spec), PortfolioId = portfolioId };
        var study = await Studies.CreateStudyAsync(request);
        return study.Id;
    }

    public async Task<Study> Study(string id) => await Studies.GetStudyAsync(new GetStudyRequest { StudyId = id });

    public Task Until(
        string id,
        Func<Study, bool> condition,
        [CallerArgumentExpression(nameof(condition))] string wanted = ""
    ) =>
        Repo.Until(
            async () =>
            {
                try
                {
                    return condition(await Study(id));
                }
                catch (Grpc.Core.RpcException failure) when (failure.StatusCode == Grpc.Core.StatusCode.Unavailable)
                {
                    return false;
                }
            },
            $"study {id} meets {wanted}"
        );

    public async Task<StudyResult> Result(string id)
    {
        await Until(id, study => study.State != StudyState.Running);
        return await Studies.GetStudyResultAsync(new GetStudyRequest { StudyId = id });
    }

    public async Task<StudyResult> Run(string spec, string? csv = null) =>
        await Result(await Submit(spec, csv is null ? "" : (await Upload(csv)).Id));
}
