using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Ratewright.ServiceDefaults;

/// <summary>Logs who created, changed, published or deleted what, and which calls were refused.</summary>
/// <remarks>It holds callers, methods, statuses and ids. It never holds a token, or the content of a request.</remarks>
public sealed class AuditLog(ILoggerFactory loggers)
{
    public const string Category = "Ratewright.Audit";

    private const int LongestValue = 128;

    private static readonly string[] ChangingVerbs =
    [
        "Create",
        "Upload",
        "BuildTariff",
        "BuildRateBook",
        "Cancel",
        "Delete",
        "Rename",
        "Publish",
        "Propose",
        "Approve",
        "Reject",
        "RollBack",
        "Withdraw",
        "Reconcile",
        "Propose",
        "Approve",
        "Reject",
        "Rename",
    ];

    private readonly ILogger _logger = loggers.CreateLogger(Category);

    /// <summary>Records a change that no caller asked for.</summary>
    public void Housekeeping(string change, string subject) =>
        _logger.LogInformation("The orchestrator itself {Change}: {Subject}", change, subject);

    /// <summary>Text from a caller, cut short and unable to forge a line of the log.</summary>
    internal static string Printable(string text, int longest) =>
        string.Concat(text.Take(longest).Select(letter => char.IsControl(letter) ? ' ' : letter));

    /// <summary>Records a call that has ended, if it was meant to change something or was turned away.</summary>
    internal void Call(ServerCallContext context, StatusCode code, IMessage? request, IMessage? response)
    {
        bool wasTurnedAway = code is StatusCode.ResourceExhausted or StatusCode.PermissionDenied;
        if (!wasTurnedAway && !ChangesSomething(context.Method))
            return;
        var http = Caller.HttpOf(context);
        _logger.LogInformation(
            "{Caller} at {Address} called {Method}: {Status} {Subject}",
            Caller.Of(http).Name,
            http.Connection.RemoteIpAddress,
            context.Method,
            Failures.Name(code),
            string.Join(' ', Subjects(request).Union(Subjects(response)))
        );
    }

    /// <summary>Records a call that was refused before it reached its method.</summary>
    internal void Refusal(HttpContext http, StatusCode code, string reason) =>
        _logger.LogWarning(
            "{Caller} at {Address} was refused {Path}: {Status}, {Reason}",
            Caller.Of(http).Name,
            http.Connection.RemoteIpAddress,
            Printable(http.Request.Path.Value ?? "", LongestValue),
            Failures.Name(code),
            reason
        );

    private static bool ChangesSomething(string path)
    {
        // Every quote passes here, so nothing is allocated.
        var method = path.AsSpan(path.LastIndexOf('/') + 1);
        foreach (string verb in ChangingVerbs)
        {
            if (method.StartsWith(verb, StringComparison.Ordinal))
                return true;
        }

        return false;
    }

    /// <summary>
    /// The ids that a message names, and a published tariff's name and version, as <c>field=value</c>.
    /// </summary>
    private static IEnumerable<string> Subjects(IMessage? message)
    {
        if (message is Tariff.V1.BuiltTariff built)
            message = built.Tariff;
        if (message is null)
            return [];
        return from field in message.Descriptor.Fields.InDeclarationOrder()
            where NamesSubject(field)
            let value = $"{field.Accessor.GetValue(message)}"
            where value is not ("" or "0")
            select $"{field.Name}={Printable(value, LongestValue)}";
    }

    private static bool NamesSubject(FieldDescriptor field) =>
        field.Name switch
        {
            "id" or "study_id" or "portfolio_id" or "tariff_id" or "proposal_id" => true,
            "name" or "version" => field.File.Package.Contains("publishing", StringComparison.Ordinal)
                && field.FieldType != FieldType.Message,
            _ => false,
        };
}
